resource "azurerm_user_assigned_identity" "pipeline" {
  name                = var.name
  resource_group_name = var.resource_group_name
  location            = var.location
  tags                = var.tags
}

locals {
  rights = merge(
    { landing = module.common.landing_rights, archive = module.common.archive_rights },
    { for layer in local.layers : layer => ["read", "write", "delete"] },
  )
  grants = merge([
    for place, rights in local.rights : { for right in rights : "${place} ${right}" => { place = place, right = right } }
  ]...)
}

# Azure's own role for writing blobs may also delete their container. Reading includes listing.
resource "azurerm_role_definition" "blobs" {
  for_each = toset(["read", "write", "delete"])

  name  = "${var.account_name}: ${each.key} blobs"
  scope = "/subscriptions/${data.azurerm_client_config.this.subscription_id}/resourceGroups/${var.resource_group_name}"

  permissions {
    data_actions = ["Microsoft.Storage/storageAccounts/blobServices/containers/blobs/${each.key}"]
  }
}

resource "azurerm_role_assignment" "blobs" {
  for_each = local.grants

  scope              = local.place_scopes[each.value.place]
  role_definition_id = azurerm_role_definition.blobs[each.value.right].role_definition_resource_id
  principal_id       = azurerm_user_assigned_identity.pipeline.principal_id
  principal_type     = "ServicePrincipal"
}

resource "azurerm_role_assignment" "take_events" {
  scope                = local.queue_scope
  role_definition_name = "Storage Queue Data Message Processor"
  principal_id         = azurerm_user_assigned_identity.pipeline.principal_id
  principal_type       = "ServicePrincipal"
}

resource "azurerm_role_assignment" "read_secret" {
  for_each = var.secrets

  scope                = "${azurerm_key_vault.this.id}/secrets/${azurerm_key_vault_secret.variable[each.key].name}"
  role_definition_name = "Key Vault Secrets User"
  principal_id         = azurerm_user_assigned_identity.pipeline.principal_id
  principal_type       = "ServicePrincipal"
}

resource "azurerm_role_assignment" "pull_image" {
  scope                = var.container_registry_id
  role_definition_name = "AcrPull"
  principal_id         = azurerm_user_assigned_identity.pipeline.principal_id
  principal_type       = "ServicePrincipal"
}
