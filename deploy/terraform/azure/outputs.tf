output "environment" {
  description = "The container's plain variables: all that the pipeline file needs but the secrets."
  value       = module.common.environment
}

output "start_job" {
  description = "A shell command that runs var.job once."
  value       = "az containerapp job start --ids '${azurerm_container_app_job.job.id}'"
}

output "places" {
  description = "The id of each blob container, for the roles of those who upload files or read tables."
  value       = local.place_scopes
}

output "principal_id" {
  description = "The pipeline's identity, for roles on anything else that it reads or writes."
  value       = azurerm_user_assigned_identity.pipeline.principal_id
}

output "logs" {
  description = "The id of the Log Analytics workspace."
  value       = azurerm_log_analytics_workspace.this.id
}
