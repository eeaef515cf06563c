output "environment" {
  description = "The container's plain variables: all that the pipeline file needs but the secrets."
  value       = module.common.environment
}

output "start_job" {
  description = "A shell command that runs var.job once."
  value = join(" ", [
    "aws ecs run-task --region ${local.region} --cluster ${aws_ecs_cluster.this.name} --launch-type FARGATE",
    "--task-definition ${aws_ecs_task_definition.this["job"].arn} --network-configuration",
    "'awsvpcConfiguration={subnets=[${join(",", var.subnet_ids)}],securityGroups=[${aws_security_group.pipeline.id}],assignPublicIp=DISABLED}'",
  ])
}

output "places" {
  description = "The ARN of each bucket, for the rights of those who upload files or read tables."
  value       = local.bucket_arns
}

output "role_name" {
  description = "The pipeline's role, for rights on anything else that it reads or writes."
  value       = aws_iam_role.pipeline.name
}

output "security_group_id" {
  description = "The container's security group. Kafka's must let it in."
  value       = aws_security_group.pipeline.id
}

output "logs" {
  description = "The CloudWatch log group."
  value       = aws_cloudwatch_log_group.this.name
}
