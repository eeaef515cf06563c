# The same container with another command, started by hand.
resource "azurerm_container_app_job" "job" {
  name                         = "${var.name}-job"
  resource_group_name          = var.resource_group_name
  location                     = var.location
  container_app_environment_id = azurerm_container_app_environment.this.id
  workload_profile_name        = "Consumption"
  replica_timeout_in_seconds   = 24 * 60 * 60
  replica_retry_limit          = 0
  tags                         = var.tags

  manual_trigger_config {
    parallelism              = 1
    replica_completion_count = 1
  }

  identity {
    type         = "UserAssigned"
    identity_ids = [local.container.identity]
  }

  registry {
    server   = split("/", local.container.image)[0]
    identity = local.container.identity
  }

  dynamic "secret" {
    for_each = local.container.secrets
    content {
      name                = secret.value.name
      key_vault_secret_id = secret.value.id
      identity            = local.container.identity
    }
  }

  template {
    container {
      name   = "medallion"
      image  = local.container.image
      args   = module.common.job_arguments
      cpu    = local.container.cpus
      memory = "${local.container.cpus * 2}Gi"

      dynamic "env" {
        for_each = local.container.environment
        content {
          name  = env.key
          value = env.value
        }
      }

      dynamic "env" {
        for_each = local.container.secrets
        content {
          name        = env.key
          secret_name = env.value.name
        }
      }
    }
  }

  depends_on = [terraform_data.container]
}
