# One pipeline on Azure: a storage account, Event Grid and a container app. docs/terraform.md is its manual.

terraform {
  required_version = ">= 1.11"

  required_providers {
    azurerm = {
      source  = "hashicorp/azurerm"
      version = "~> 4.74"
    }
  }
}

data "azurerm_client_config" "this" {}

module "common" {
  source = "../common"

  name            = var.name
  image           = var.image
  env             = var.env
  kafka_bootstrap = var.kafka_bootstrap
  variables       = var.variables
  secrets         = var.secrets
  loaded_files    = var.loaded_files
  running         = var.running
  job             = var.job

  cloud_variables = merge(
    {
      for place, container in azurerm_storage_container.place :
      "${upper(place)}_URL" => "abfss://${container.name}@${var.account_name}.dfs.core.windows.net"
    },
    {
      QUEUE_URL       = "https://${var.account_name}.queue.core.windows.net/${azurerm_storage_queue.landed.name}"
      AZURE_CLIENT_ID = azurerm_user_assigned_identity.pipeline.client_id
    },
  )
}
