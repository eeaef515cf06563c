resource "aws_cloudwatch_log_group" "this" {
  name              = "/medallion/${var.name}"
  retention_in_days = var.log_retention_days
  tags              = var.tags
}

resource "aws_ecs_cluster" "this" {
  name = var.name
  tags = var.tags
}

locals {
  # What differs between the task that runs on and the one that is started by hand.
  tasks = {
    run = {
      command      = module.common.run_arguments
      portMappings = [{ containerPort = module.common.port }]
      # Not /ready: a restart mends neither an absent Kafka nor a stopped table, and it costs the state stores.
      healthCheck = {
        command     = ["CMD", "bash", "/app/probe", tostring(module.common.port), "/health"]
        startPeriod = 120
        interval    = 30
        timeout     = 10
        retries     = 5
      }
    }
    job = { command = module.common.job_arguments }
  }
}

resource "aws_ecs_task_definition" "this" {
  for_each = toset(["run", "job"])

  family                   = "${var.name}-${each.key}"
  requires_compatibilities = ["FARGATE"]
  network_mode             = "awsvpc"
  cpu                      = var.cpus * 1024
  memory                   = var.cpus * 2048
  task_role_arn            = aws_iam_role.pipeline.arn
  execution_role_arn       = aws_iam_role.start.arn
  tags                     = var.tags

  # /state is on this disk, and goes with the task. It is a cache of what Kafka holds.
  ephemeral_storage {
    size_in_gib = var.disk_gib
  }

  container_definitions = jsonencode([merge(local.tasks[each.key], {
    name            = "medallion"
    image           = var.image
    essential       = true
    user            = "65534:65534"
    stopTimeout     = 60
    linuxParameters = { capabilities = { drop = ["ALL"] } }
    environment     = [for name, value in module.common.environment : { name = name, value = value }]
    # Naming the version makes a new value a new definition, which restarts the pipeline.
    secrets = [
      for name in keys(var.secrets) : {
        name      = name
        valueFrom = "${aws_secretsmanager_secret.variable[name].arn}:::${aws_secretsmanager_secret_version.variable[name].version_id}"
      }
    ]
    logConfiguration = {
      logDriver = "awslogs"
      options = {
        awslogs-group         = aws_cloudwatch_log_group.this.name
        awslogs-region        = local.region
        awslogs-stream-prefix = each.key
      }
    }
  })])
}

resource "aws_ecs_service" "run" {
  name            = var.name
  cluster         = aws_ecs_cluster.this.arn
  task_definition = aws_ecs_task_definition.this["run"].arn
  launch_type     = "FARGATE"
  desired_count   = var.running ? 1 : 0
  propagate_tags  = "SERVICE"
  tags            = var.tags

  # The old task stops before the new one starts. Two would fence each other's file watcher in turn.
  deployment_minimum_healthy_percent = 0
  deployment_maximum_percent         = 100
  availability_zone_rebalancing      = "DISABLED"

  # So that a job can follow at once on running = false.
  wait_for_steady_state = !var.running

  network_configuration {
    subnets          = var.subnet_ids
    security_groups  = [aws_security_group.pipeline.id]
    assign_public_ip = false
  }

  depends_on = [
    aws_iam_role_policy.pipeline,
    aws_iam_role_policy.start,
    aws_s3_bucket_server_side_encryption_configuration.place,
    aws_vpc_security_group_egress_rule.https,
    aws_vpc_security_group_egress_rule.kafka,
  ]
}
