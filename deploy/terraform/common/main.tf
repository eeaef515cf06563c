# What the container is given on either cloud: its arguments and its variables. This module makes no resource.

terraform {
  required_version = ">= 1.11"
}

locals {
  port = 8080

  # These win over the pipeline file. An embedded broker would lose its topics with the container.
  pipeline = [
    "/pipeline/pipeline.yaml",
    "--env=${var.env}",
    "--set=kafka.bootstrap=${var.kafka_bootstrap}",
    "--set=state=/state",
  ]

  own_variables = merge(var.cloud_variables, { KAFKA_BOOTSTRAP = var.kafka_bootstrap })
}

output "port" {
  description = "Where /health, /ready and /metrics are served."
  value       = local.port
}

output "run_arguments" {
  description = "The arguments of the container that keeps the tables current."
  value       = concat(["run"], local.pipeline, ["--http-host=0.0.0.0", "--http-port=${local.port}", "--log-format=json"])
}

output "job_arguments" {
  description = "The arguments of the container that is started by hand."
  value       = flatten([for i, word in var.job : i == 0 ? concat([word], local.pipeline) : [word]])
}

output "environment" {
  description = "The container's plain variables."
  value       = merge(var.variables, local.own_variables)
}

output "landing_rights" {
  description = "What the pipeline may do with landed files."
  value       = var.loaded_files == "keep" ? ["read"] : ["read", "delete"]
}

output "archive_rights" {
  description = "What it may do in the archive. It reads there so as never to overwrite a file."
  value       = var.loaded_files == "move" ? ["read", "write"] : []
}
