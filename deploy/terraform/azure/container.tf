resource "azurerm_log_analytics_workspace" "this" {
  name                = "${var.name}-logs"
  resource_group_name = var.resource_group_name
  location            = var.location
  retention_in_days   = var.log_retention_days
  tags                = var.tags

  # Its keys would be in the state.
  local_authentication_enabled = false
}

resource "azurerm_container_app_environment" "this" {
  name                           = var.name
  resource_group_name            = var.resource_group_name
  location                       = var.location
  infrastructure_subnet_id       = var.container_subnet_id
  internal_load_balancer_enabled = true
  logs_destination               = "azure-monitor"
  tags                           = var.tags

  # Left to Azure, the name would show as a change in every plan.
  infrastructure_resource_group_name = "${var.resource_group_name}-${var.name}-managed"

  workload_profile {
    name                  = "Consumption"
    workload_profile_type = "Consumption"
  }
}

resource "azurerm_monitor_diagnostic_setting" "logs" {
  name                       = "logs"
  target_resource_id         = azurerm_container_app_environment.this.id
  log_analytics_workspace_id = azurerm_log_analytics_workspace.this.id

  enabled_log {
    category = "ContainerAppConsoleLogs"
  }

  enabled_log {
    category = "ContainerAppSystemLogs"
  }
}

locals {
  container = {
    image       = var.image
    cpus        = var.cpus
    identity    = azurerm_user_assigned_identity.pipeline.id
    environment = module.common.environment
    # The version is here so that raising it replaces the app, which then reads the new value.
    secrets = {
      for name, version in var.secrets : name => {
        name    = azurerm_key_vault_secret.variable[name].name
        id      = azurerm_key_vault_secret.variable[name].versionless_id
        version = version
      }
    }
  }
}

# An update would start the new container before it stops the old, and the two would fence each other's file watcher in
# turn. So any change to the container replaces the app, which deletes the old one first.
resource "terraform_data" "container" {
  triggers_replace = [local.container, module.common.run_arguments]

  # What must be there before a container starts.
  depends_on = [
    azurerm_monitor_diagnostic_setting.logs,
    azurerm_private_endpoint.this,
    azurerm_role_assignment.blobs,
    azurerm_role_assignment.pull_image,
    azurerm_role_assignment.read_secret,
    azurerm_role_assignment.take_events,
  ]
}

resource "azurerm_container_app" "run" {
  count = var.running ? 1 : 0

  name                         = var.name
  resource_group_name          = var.resource_group_name
  container_app_environment_id = azurerm_container_app_environment.this.id
  workload_profile_name        = "Consumption"
  revision_mode                = "Single"
  tags                         = var.tags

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
    min_replicas                     = 1
    max_replicas                     = 1
    termination_grace_period_seconds = 60

    # It outlasts a restart of the container, but not of its replica. It is a cache of what Kafka holds.
    volume {
      name         = "state"
      storage_type = "EmptyDir"
    }

    container {
      name   = "medallion"
      image  = local.container.image
      args   = module.common.run_arguments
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

      volume_mounts {
        name = "state"
        path = "/state"
      }

      startup_probe {
        transport               = "HTTP"
        port                    = module.common.port
        path                    = "/health"
        interval_seconds        = 15
        timeout                 = 10
        failure_count_threshold = 10
      }

      # Not /ready: a restart mends neither an absent Kafka nor a stopped table.
      liveness_probe {
        transport               = "HTTP"
        port                    = module.common.port
        path                    = "/health"
        interval_seconds        = 30
        timeout                 = 10
        failure_count_threshold = 5
      }
    }
  }

  lifecycle {
    replace_triggered_by = [terraform_data.container]
  }
}
