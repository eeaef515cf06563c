locals {
  # Medallion itself does not use dfs. Spark and other readers of abfss:// do.
  endpoints = {
    blob  = azurerm_storage_account.this.id
    dfs   = azurerm_storage_account.this.id
    queue = azurerm_storage_account.this.id
    vault = azurerm_key_vault.this.id
  }
}

resource "azurerm_private_endpoint" "this" {
  for_each = local.endpoints

  name                = "${var.name}-${each.key}"
  resource_group_name = var.resource_group_name
  location            = var.location
  subnet_id           = var.endpoint_subnet_id
  tags                = var.tags

  private_service_connection {
    name                           = each.key
    private_connection_resource_id = each.value
    subresource_names              = [each.key]
    is_manual_connection           = false
  }

  private_dns_zone_group {
    name                 = each.key
    private_dns_zone_ids = [var.private_dns_zone_ids[each.key]]
  }
}
