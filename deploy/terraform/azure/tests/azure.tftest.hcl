mock_provider "azurerm" {
  mock_data "azurerm_client_config" {
    defaults = {
      subscription_id = "00000000-0000-0000-0000-000000000000"
      tenant_id       = "00000000-0000-0000-0000-000000000000"
      object_id       = "33333333-3333-3333-3333-333333333333"
    }
  }
  mock_resource "azurerm_storage_account" {
    defaults = {
      id = "/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/shop/providers/Microsoft.Storage/storageAccounts/acmeshopprod"
    }
  }
  mock_resource "azurerm_key_vault" {
    defaults = {
      id = "/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/shop/providers/Microsoft.KeyVault/vaults/acmeshopprod"
    }
  }
  mock_resource "azurerm_key_vault_secret" {
    defaults = {
      versionless_id = "https://acmeshopprod.vault.azure.net/secrets/kafka-jaas"
    }
  }
  mock_resource "azurerm_user_assigned_identity" {
    defaults = {
      id           = "/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/shop/providers/Microsoft.ManagedIdentity/userAssignedIdentities/shop-prod"
      client_id    = "11111111-1111-1111-1111-111111111111"
      principal_id = "22222222-2222-2222-2222-222222222222"
    }
  }
  mock_resource "azurerm_log_analytics_workspace" {
    defaults = {
      id = "/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/shop/providers/Microsoft.OperationalInsights/workspaces/logs"
    }
  }
  mock_resource "azurerm_container_app_environment" {
    defaults = {
      id = "/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/shop/providers/Microsoft.App/managedEnvironments/shop-prod"
    }
  }
}

variables {
  name                  = "shop-prod"
  account_name          = "acmeshopprod"
  resource_group_name   = "shop"
  location              = "westeurope"
  image                 = "acme.azurecr.io/shop:1"
  container_registry_id = "/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/shop/providers/Microsoft.ContainerRegistry/registries/acme"
  container_subnet_id   = "/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/shop/providers/Microsoft.Network/virtualNetworks/main/subnets/shop"
  endpoint_subnet_id    = "/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/shop/providers/Microsoft.Network/virtualNetworks/main/subnets/endpoints"
  private_dns_zone_ids = {
    for zone in ["blob", "dfs", "queue", "vault"] :
    zone => "/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/shop/providers/Microsoft.Network/privateDnsZones/${zone}.example.com"
  }
  kafka_bootstrap = "kafka-1.example.com:9096,kafka-2.example.com:9096"
  secrets         = { KAFKA_JAAS = 1 }
  secret_values   = { KAFKA_JAAS = "hunter2" }
}

run "by_default" {
  command = plan

  assert {
    condition = jsonencode(jsondecode(file("tests/container.json"))) == jsonencode({
      arguments   = azurerm_container_app.run[0].template[0].container[0].args
      environment = { for v in azurerm_container_app.run[0].template[0].container[0].env : v.name => v.value if v.secret_name == null }
      secrets     = [for v in azurerm_container_app.run[0].template[0].container[0].env : v.name if v.secret_name != null]
    })
    error_message = "The container must get just what container.json says. TerraformExampleTest reads the example pipeline with that."
  }

  assert {
    condition     = jsonencode(output.environment) == jsonencode(jsondecode(file("tests/container.json")).environment)
    error_message = "The output must be the container's variables."
  }

  assert {
    condition = toset([
      for key, grant in azurerm_role_assignment.blobs :
      "${trimprefix(grant.scope, "${azurerm_storage_account.this.id}/blobServices/default/containers/")} ${basename(one(azurerm_role_definition.blobs[split(" ", key)[1]].permissions[0].data_actions))}"
    ]) == toset(concat(["landing read"], [for pair in setproduct(["bronze", "silver", "gold", "meta"], ["read", "write", "delete"]) : join(" ", pair)]))
    error_message = "The pipeline may write the lake and read landing, and nothing else."
  }

  assert {
    condition = [
      for grant in [azurerm_role_assignment.take_events, azurerm_role_assignment.read_secret["KAFKA_JAAS"], azurerm_role_assignment.pull_image] :
      "${grant.role_definition_name} on ${split("/providers/", grant.scope)[1]}" if grant.principal_id == azurerm_user_assigned_identity.pipeline.principal_id
      ] == [
      "Storage Queue Data Message Processor on Microsoft.Storage/storageAccounts/acmeshopprod/queueServices/default/queues/landed",
      "Key Vault Secrets User on Microsoft.KeyVault/vaults/acmeshopprod/secrets/kafka-jaas",
      "AcrPull on Microsoft.ContainerRegistry/registries/acme",
    ]
    error_message = "Its other roles must each be on one thing."
  }

  assert {
    condition = (
      azurerm_eventgrid_system_topic.storage.source_resource_id == azurerm_storage_account.this.id
      && azurerm_eventgrid_system_topic_event_subscription.landing.subject_filter[0].subject_begins_with == "/blobServices/default/containers/landing/"
      && azurerm_eventgrid_system_topic_event_subscription.landing.storage_queue_endpoint[0].queue_name == basename(output.environment.QUEUE_URL)
      && length(setsubtract(["Microsoft.Storage.BlobCreated", "Microsoft.Storage.BlobDeleted"], azurerm_eventgrid_system_topic_event_subscription.landing.included_event_types)) == 0
    )
    error_message = "Landing's new and deleted files, and no others, must reach the queue."
  }

  assert {
    condition = (
      azurerm_eventgrid_system_topic_event_subscription.landing.delivery_identity[0].type == "SystemAssigned"
      && azurerm_role_assignment.send_events.principal_id == azurerm_eventgrid_system_topic.storage.identity[0].principal_id
      && azurerm_role_assignment.send_events.scope == azurerm_role_assignment.take_events.scope
      && contains(azurerm_storage_account.this.network_rules[0].bypass, "AzureServices")
    )
    error_message = "Event Grid must get through the firewall, and be allowed to send."
  }

  assert {
    condition = (
      !strcontains(jsonencode([azurerm_container_app.run[0].template, azurerm_container_app_job.job.template]), "hunter2")
      && azurerm_key_vault_secret.variable["KAFKA_JAAS"].value == null
      && one(azurerm_container_app.run[0].secret).value == null
      && one(azurerm_container_app.run[0].secret).key_vault_secret_id == azurerm_key_vault_secret.variable["KAFKA_JAAS"].versionless_id
    )
    error_message = "A secret must reach the container by reference, and stay out of the state."
  }

  assert {
    condition = (
      azurerm_container_app.run[0].template[0].min_replicas == 1 && azurerm_container_app.run[0].template[0].max_replicas == 1
      && terraform_data.container.triggers_replace[0].image == var.image
      && terraform_data.container.triggers_replace[0].secrets.KAFKA_JAAS.version == 1
    )
    error_message = "One replica must run, and a new image or secret must replace the app."
  }

  assert {
    condition     = alltrue([for probe in concat(azurerm_container_app.run[0].template[0].container[0].startup_probe, azurerm_container_app.run[0].template[0].container[0].liveness_probe) : probe.port == 8080 && probe.path == "/health"])
    error_message = "The probes must ask /health on the port that is served."
  }

  assert {
    condition = (
      azurerm_storage_account.this.network_rules[0].default_action == "Deny"
      && !azurerm_storage_account.this.shared_access_key_enabled
      && !azurerm_storage_account.this.allow_nested_items_to_be_public
      && !azurerm_key_vault.this.public_network_access_enabled
      && length(azurerm_container_app.run[0].ingress) == 0
    )
    error_message = "Nothing may be public, and the account may take no keys."
  }

  assert {
    condition     = alltrue([for kind in ["blob", "queue", "vault"] : one(azurerm_private_endpoint.this[kind].private_dns_zone_group[0].private_dns_zone_ids) == var.private_dns_zone_ids[kind]])
    error_message = "The container must find each private endpoint by name."
  }
}

run "with_an_archive_a_flat_account_and_an_outside_address" {
  command = plan

  variables {
    loaded_files           = "move"
    hierarchical_namespace = false
    allowed_ips            = ["203.0.113.7"]
  }

  assert {
    condition = toset([
      for key, grant in azurerm_role_assignment.blobs :
      "${trimprefix(grant.scope, "${azurerm_storage_account.this.id}/blobServices/default/containers/")} ${basename(one(azurerm_role_definition.blobs[split(" ", key)[1]].permissions[0].data_actions))}"
      if can(regex("landing|archive", grant.scope))
    ]) == toset(["landing read", "landing delete", "archive read", "archive write"])
    error_message = "The pipeline may move files to the archive, but neither write to landing nor delete from the archive."
  }

  assert {
    condition     = length(azurerm_eventgrid_system_topic_event_subscription.landing.included_event_types) == 2
    error_message = "A flat account has no renames and no folders."
  }

  assert {
    condition     = azurerm_key_vault.this.public_network_access_enabled && azurerm_key_vault.this.network_acls[0].default_action == "Deny" && one(azurerm_key_vault.this.network_acls[0].ip_rules) == "203.0.113.7"
    error_message = "The vault must let in that address alone."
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
    condition     = length(azurerm_container_app.run) == 0 && azurerm_container_app_job.job.template[0].container[0].args[0] == "replay"
    error_message = "Only the job may run."
  }
}

run "refuses_bad_variables" {
  command = plan

  variables {
    image              = "images.example.com/shop:1"
    account_name       = "acme-shop"
    endpoint_subnet_id = "/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/shop/providers/Microsoft.Network/virtualNetworks/main/subnets/shop"
    allowed_ips        = ["0.0.0.0/0"]
    cpus               = 8
    secret_values      = {}
  }

  expect_failures = [var.image, var.account_name, var.endpoint_subnet_id, var.allowed_ips, var.cpus, var.secret_values]
}
