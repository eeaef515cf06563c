locals {
  layers = ["bronze", "silver", "gold", "meta"]
  places = toset(concat(["landing", "archive"], local.layers))

  # What a role can be given on.
  place_scopes = { for place, container in azurerm_storage_container.place : place => "${azurerm_storage_account.this.id}/blobServices/default/containers/${container.name}" }
}

# It keeps neither versions nor deleted blobs: they would hold the rows that `medallion erase` removes.
resource "azurerm_storage_account" "this" {
  name                     = var.account_name
  resource_group_name      = var.resource_group_name
  location                 = var.location
  account_tier             = "Standard"
  account_replication_type = var.replication
  is_hns_enabled           = var.hierarchical_namespace
  tags                     = var.tags

  https_traffic_only_enabled        = true
  min_tls_version                   = "TLS1_2"
  infrastructure_encryption_enabled = true
  queue_encryption_key_type         = "Account"
  allow_nested_items_to_be_public   = false
  shared_access_key_enabled         = false
  local_user_enabled                = false
  default_to_oauth_authentication   = true

  # Event Grid cannot use a private endpoint. So the public one exists, and lets in only Azure's trusted services and allowed_ips.
  network_rules {
    default_action = "Deny"
    bypass         = ["AzureServices"]
    ip_rules       = var.allowed_ips
  }

  # Azure deletes an account or a container with all that it holds, as a new account_name would have it do.
  lifecycle {
    prevent_destroy = true
  }
}

resource "azurerm_storage_container" "place" {
  for_each = local.places

  name                  = each.key
  storage_account_id    = azurerm_storage_account.this.id
  container_access_type = "private"

  lifecycle {
    prevent_destroy = true
  }
}
