resource "azurerm_key_vault" "this" {
  name                       = var.account_name
  resource_group_name        = var.resource_group_name
  location                   = var.location
  tenant_id                  = data.azurerm_client_config.this.tenant_id
  sku_name                   = "standard"
  rbac_authorization_enabled = true
  purge_protection_enabled   = true
  tags                       = var.tags

  public_network_access_enabled = length(var.allowed_ips) > 0

  network_acls {
    default_action = "Deny"
    bypass         = "None"
    ip_rules       = var.allowed_ips
  }
}

resource "azurerm_role_assignment" "store_secrets" {
  scope                = azurerm_key_vault.this.id
  role_definition_name = "Key Vault Secrets Officer"
  principal_id         = coalesce(var.secrets_officer_id, data.azurerm_client_config.this.object_id)
}

resource "azurerm_key_vault_secret" "variable" {
  for_each = var.secrets

  name             = lower(replace(each.key, "_", "-"))
  key_vault_id     = azurerm_key_vault.this.id
  value_wo         = var.secret_values[each.key]
  value_wo_version = each.value
  tags             = var.tags

  depends_on = [azurerm_role_assignment.store_secrets, azurerm_private_endpoint.this]
}
