# ../pipeline.yaml on Azure. The image, the network and Kafka here are made up: put in your own.

provider "azurerm" {
  # The storage account takes no keys, and its firewall may keep this machine out.
  storage_use_azuread = true

  features {
    storage {
      data_plane_available = false
    }
  }
}

variable "kafka_jaas" {
  description = "Kafka's sasl.jaas.config. Give it as TF_VAR_kafka_jaas."
  type        = string
  sensitive   = true
  ephemeral   = true
}

locals {
  shared  = "/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/shared/providers"
  subnets = "${local.shared}/Microsoft.Network/virtualNetworks/main/subnets"
  zones   = "${local.shared}/Microsoft.Network/privateDnsZones"
}

module "shop" {
  source = "../../azure"

  name                  = "shop-prod"
  account_name          = "acmeshopprod"
  resource_group_name   = "shop"
  location              = "westeurope"
  image                 = "acme.azurecr.io/shop:1"
  container_registry_id = "${local.shared}/Microsoft.ContainerRegistry/registries/acme"
  loaded_files          = "move"

  container_subnet_id = "${local.subnets}/shop"
  endpoint_subnet_id  = "${local.subnets}/endpoints"
  private_dns_zone_ids = {
    blob  = "${local.zones}/privatelink.blob.core.windows.net"
    dfs   = "${local.zones}/privatelink.dfs.core.windows.net"
    queue = "${local.zones}/privatelink.queue.core.windows.net"
    vault = "${local.zones}/privatelink.vaultcore.azure.net"
  }

  kafka_bootstrap = "kafka-1.example.com:9096,kafka-2.example.com:9096"

  secrets       = { KAFKA_JAAS = 1 }
  secret_values = { KAFKA_JAAS = var.kafka_jaas }
}

output "environment" {
  value = module.shop.environment
}

output "start_job" {
  value = module.shop.start_job
}
