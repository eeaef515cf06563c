# Nothing takes dead letters, since a listing finds any file whose event is lost.
resource "azurerm_storage_queue" "landed" {
  name               = "landed"
  storage_account_id = azurerm_storage_account.this.id
}

locals {
  queue_scope = "${azurerm_storage_account.this.id}/queueServices/default/queues/${azurerm_storage_queue.landed.name}"
}

resource "azurerm_eventgrid_system_topic" "storage" {
  name                = "${var.name}-storage"
  resource_group_name = var.resource_group_name
  location            = var.location
  topic_type          = "Microsoft.Storage.StorageAccounts"
  source_resource_id  = azurerm_storage_account.this.id
  tags                = var.tags

  # The account's firewall trusts only this kind of identity.
  identity {
    type = "SystemAssigned"
  }
}

resource "azurerm_role_assignment" "send_events" {
  scope                = local.queue_scope
  role_definition_name = "Storage Queue Data Message Sender"
  principal_id         = azurerm_eventgrid_system_topic.storage.identity[0].principal_id
  principal_type       = "ServicePrincipal"
}

resource "azurerm_eventgrid_system_topic_event_subscription" "landing" {
  name                  = "landing"
  resource_group_name   = var.resource_group_name
  system_topic          = azurerm_eventgrid_system_topic.storage.name
  event_delivery_schema = "EventGridSchema"

  included_event_types = concat(
    ["Microsoft.Storage.BlobCreated", "Microsoft.Storage.BlobDeleted"],
    var.hierarchical_namespace ? ["Microsoft.Storage.BlobRenamed", "Microsoft.Storage.DirectoryRenamed", "Microsoft.Storage.DirectoryDeleted"] : [],
  )

  # The lake is in the same account, and its commits must not become events.
  subject_filter {
    subject_begins_with = "/blobServices/default/containers/${azurerm_storage_container.place["landing"].name}/"
  }

  # A Data Lake file is announced twice: when it is made, still empty, and when it is closed.
  advanced_filter {
    string_not_in {
      key    = "data.api"
      values = ["CreateFile", "SftpCreate"]
    }
  }

  delivery_identity {
    type = "SystemAssigned"
  }

  storage_queue_endpoint {
    storage_account_id = azurerm_storage_account.this.id
    queue_name         = azurerm_storage_queue.landed.name
  }

  depends_on = [azurerm_role_assignment.send_events]
}
