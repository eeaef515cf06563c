mock_provider "aws" {
  mock_data "aws_caller_identity" {
    defaults = { account_id = "111122223333" }
  }
  mock_data "aws_partition" {
    defaults = { partition = "aws" }
  }
  mock_data "aws_region" {
    defaults = { region = "eu-west-1" }
  }
  mock_resource "aws_sqs_queue" {
    defaults = {
      arn = "arn:aws:sqs:eu-west-1:111122223333:shop-prod-landed"
      url = "https://sqs.eu-west-1.amazonaws.com/111122223333/shop-prod-landed"
    }
  }
  mock_resource "aws_secretsmanager_secret" {
    defaults = { arn = "arn:aws:secretsmanager:eu-west-1:111122223333:secret:jaas" }
  }
  mock_resource "aws_secretsmanager_secret_version" {
    defaults = { version_id = "first" }
  }
  mock_resource "aws_cloudwatch_log_group" {
    defaults = { arn = "arn:aws:logs:eu-west-1:111122223333:log-group:shop" }
  }
}

override_resource {
  target = aws_iam_role.pipeline
  values = { arn = "arn:aws:iam::111122223333:role/pipeline" }
}

override_resource {
  target = aws_iam_role.start
  values = { arn = "arn:aws:iam::111122223333:role/start" }
}

variables {
  name            = "shop-prod"
  image           = "111122223333.dkr.ecr.eu-west-1.amazonaws.com/data/shop:1"
  vpc_id          = "vpc-1"
  subnet_ids      = ["subnet-1"]
  kafka_bootstrap = "kafka-1.example.com:9096,kafka-2.example.com:9096"
  kafka_cidrs     = ["10.0.0.0/16"]
  secrets         = { KAFKA_JAAS = 1 }
  secret_values   = { KAFKA_JAAS = "hunter2" }
}

run "by_default" {
  command = plan

  assert {
    condition = jsondecode(file("tests/container.json")) == {
      arguments   = jsondecode(aws_ecs_task_definition.this["run"].container_definitions)[0].command
      environment = { for v in jsondecode(aws_ecs_task_definition.this["run"].container_definitions)[0].environment : v.name => v.value }
      secrets     = [for s in jsondecode(aws_ecs_task_definition.this["run"].container_definitions)[0].secrets : s.name]
    }
    error_message = "The container must get just what container.json says. TerraformExampleTest reads the example pipeline with that."
  }

  assert {
    condition     = jsonencode(output.environment) == jsonencode(jsondecode(file("tests/container.json")).environment)
    error_message = "The output must be the container's variables."
  }

  assert {
    condition = toset(flatten([for s in jsondecode(aws_iam_role_policy.pipeline.policy).Statement : [for pair in setproduct(s.Action, s.Resource) : join(" ", pair)]])) == toset(flatten([
      [for layer in ["bronze", "silver", "gold", "meta"] : [
        "s3:ListBucket arn:aws:s3:::shop-prod-111122223333-${layer}",
        [for action in ["GetObject", "PutObject", "AbortMultipartUpload", "DeleteObject"] : "s3:${action} arn:aws:s3:::shop-prod-111122223333-${layer}/*"],
      ]],
      "s3:ListBucket arn:aws:s3:::shop-prod-111122223333-landing",
      "s3:GetObject arn:aws:s3:::shop-prod-111122223333-landing/*",
      [for action in ["ReceiveMessage", "DeleteMessage"] : "sqs:${action} ${aws_sqs_queue.landed.arn}"],
    ]))
    error_message = "The pipeline may write the lake, read landing and take events, and nothing else."
  }

  assert {
    condition = toset(flatten([for s in jsondecode(aws_iam_role_policy.start.policy).Statement : [for pair in setproduct(s.Action, s.Resource) : join(" ", pair)]])) == toset(flatten([
      "ecr:GetAuthorizationToken *",
      [for action in ["BatchCheckLayerAvailability", "BatchGetImage", "GetDownloadUrlForLayer"] : "ecr:${action} arn:aws:ecr:eu-west-1:111122223333:repository/data/shop"],
      [for action in ["CreateLogStream", "PutLogEvents"] : "logs:${action} arn:aws:logs:eu-west-1:111122223333:log-group:shop:*"],
      "secretsmanager:GetSecretValue arn:aws:secretsmanager:eu-west-1:111122223333:secret:jaas",
    ]))
    error_message = "ECS may pull the one image, write its logs and read its secrets, and nothing else."
  }

  assert {
    condition     = alltrue([for task in aws_ecs_task_definition.this : endswith(task.task_role_arn, "/pipeline") && endswith(task.execution_role_arn, "/start")])
    error_message = "Each role must be in its place."
  }

  assert {
    condition = (
      aws_s3_bucket_notification.landing.bucket == "shop-prod-111122223333-landing"
      && one(aws_s3_bucket_notification.landing.queue).queue_arn == aws_sqs_queue.landed.arn
      && one(aws_s3_bucket_notification.landing.queue).events == toset(["s3:ObjectCreated:*", "s3:ObjectRemoved:*"])
    )
    error_message = "Landing's new and deleted files must reach the queue."
  }

  assert {
    condition     = [for s in jsondecode(aws_sqs_queue_policy.landed.policy).Statement : s.Condition.ArnEquals["aws:SourceArn"] if s.Effect == "Allow"] == ["arn:aws:s3:::shop-prod-111122223333-landing"]
    error_message = "Only landing may send to the queue."
  }

  assert {
    condition = (
      !anytrue([for task in aws_ecs_task_definition.this : strcontains(task.container_definitions, "hunter2")])
      && aws_secretsmanager_secret_version.variable["KAFKA_JAAS"].secret_string == null
      && jsondecode(aws_ecs_task_definition.this["run"].container_definitions)[0].secrets[0].valueFrom == "arn:aws:secretsmanager:eu-west-1:111122223333:secret:jaas:::first"
    )
    error_message = "A secret must reach the container by reference, and stay out of the state."
  }

  assert {
    condition     = aws_ecs_service.run.desired_count == 1 && aws_ecs_service.run.deployment_maximum_percent == 100 && aws_ecs_service.run.deployment_minimum_healthy_percent == 0
    error_message = "One task must run, and stop before the next starts."
  }

  assert {
    condition     = join(" ", jsondecode(aws_ecs_task_definition.this["run"].container_definitions)[0].healthCheck.command) == "CMD bash /app/probe 8080 /health"
    error_message = "The health check must ask /health on the port that is served."
  }

  assert {
    condition = alltrue([
      for place in ["landing", "archive", "bronze", "silver", "gold", "meta"] :
      aws_s3_bucket_public_access_block.place[place].block_public_policy
      && aws_s3_bucket_public_access_block.place[place].block_public_acls
      && jsondecode(aws_s3_bucket_policy.place[place].policy).Statement[*].Effect == ["Deny"]
      && aws_s3_bucket.place[place].force_destroy != true
    ])
    error_message = "Each bucket must be private, and safe from a destroy while it holds anything."
  }

  assert {
    condition     = !one(aws_ecs_service.run.network_configuration).assign_public_ip && [for rule in aws_vpc_security_group_egress_rule.kafka : "${rule.cidr_ipv4} ${rule.from_port}-${rule.to_port}"] == ["10.0.0.0/16 9096-9096"]
    error_message = "The container must have no public address, and one rule for Kafka's port."
  }
}

run "with_an_archive_and_a_key_of_ones_own" {
  command = plan

  variables {
    loaded_files = "move"
    kms_key_arn  = "arn:aws:kms:eu-west-1:111122223333:key/1234"
  }

  assert {
    condition = toset([
      for grant in flatten([for s in jsondecode(aws_iam_role_policy.pipeline.policy).Statement : [for pair in setproduct(s.Action, s.Resource) : join(" ", pair)]]) :
      replace(grant, "arn:aws:s3:::shop-prod-111122223333-", "") if can(regex("landing|archive|kms", grant))
      ]) == toset([
      "s3:ListBucket landing", "s3:GetObject landing/*", "s3:DeleteObject landing/*",
      "s3:ListBucket archive", "s3:GetObject archive/*", "s3:PutObject archive/*", "s3:AbortMultipartUpload archive/*",
      "kms:Decrypt ${var.kms_key_arn}", "kms:GenerateDataKey ${var.kms_key_arn}",
    ])
    error_message = "The pipeline may move files to the archive, but neither write to landing nor delete from the archive."
  }

  assert {
    condition = (
      alltrue([for bucket in aws_s3_bucket_server_side_encryption_configuration.place : one(bucket.rule).apply_server_side_encryption_by_default[0].kms_master_key_id == var.kms_key_arn])
      && aws_secretsmanager_secret.variable["KAFKA_JAAS"].kms_key_id == var.kms_key_arn
      && strcontains(aws_iam_role_policy.start.policy, var.kms_key_arn)
    )
    error_message = "The key must encrypt every bucket and secret, and ECS must be able to use it."
  }
}

run "stopped_for_a_replay_and_without_secrets" {
  command = plan

  variables {
    running = false
    job     = ["replay", "--from", "silver"]
    secrets = {}
  }

  assert {
    condition     = aws_ecs_service.run.desired_count == 0 && jsondecode(aws_ecs_task_definition.this["job"].container_definitions)[0].command[0] == "replay"
    error_message = "Only the job may run."
  }

  assert {
    condition     = !strcontains(aws_iam_role_policy.start.policy, "secretsmanager")
    error_message = "IAM refuses a statement without resources."
  }
}

run "refuses_bad_variables" {
  command = plan

  variables {
    image         = "images.example.com/shop:1"
    subnet_ids    = []
    kafka_cidrs   = ["kafka"]
    kms_key_arn   = "alias/shop"
    cpus          = 3
    disk_gib      = 20
    secret_values = {}
  }

  expect_failures = [var.image, var.subnet_ids, var.kafka_cidrs, var.kms_key_arn, var.cpus, var.disk_gib, var.secret_values]
}
