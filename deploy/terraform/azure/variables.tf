variable "name" {
  description = "Starts the name of what the module makes, as in shop-prod."
  type        = string
}

variable "env" {
  description = "The entry of the pipeline file's environments to run."
  type        = string
  default     = "prod"
}

variable "kafka_bootstrap" {
  description = "Your Kafka, as host:port, or several with commas between."
  type        = string
}

variable "variables" {
  description = "More environment variables for the container. None may be a secret."
  type        = map(string)
  default     = {}
}

variable "secrets" {
  description = "The version of each secret variable, by name. Raise one to store its new value and restart the pipeline."
  type        = map(number)
  default     = {}
}

variable "secret_values" {
  description = "The value of each of secrets. It is kept in neither a plan nor the state."
  type        = map(string)
  default     = {}
  sensitive   = true
  ephemeral   = true

  validation {
    condition     = alltrue([for name in keys(var.secrets) : lookup(var.secret_values, name, "") != ""])
    error_message = "secret_values needs a value for each name in secrets."
  }
}

variable "loaded_files" {
  description = "What the pipeline may do with a file that it has loaded: keep it, move it to the archive, or delete it."
  type        = string
  default     = "keep"
}

variable "running" {
  description = "False stops the pipeline, and keeps everything else."
  type        = bool
  default     = true
}

variable "job" {
  description = "The command that the output start_job runs, without the pipeline file."
  type        = list(string)
  default     = ["status"]
}

variable "log_retention_days" {
  description = "How long the container's messages are kept."
  type        = number
  default     = 30
}

variable "tags" {
  description = "Tags for all that takes them."
  type        = map(string)
  default     = {}
}

variable "image" {
  description = "An image in Azure Container Registry that holds Medallion and /pipeline/pipeline.yaml."
  type        = string

  validation {
    condition     = can(regex("^[a-z0-9-]+\\.azurecr\\.io/", var.image))
    error_message = "image must be in Azure Container Registry, as in acme.azurecr.io/shop:7."
  }
}

variable "container_registry_id" {
  description = "The registry of that image."
  type        = string
}

variable "resource_group_name" {
  description = "A resource group that exists."
  type        = string
}

variable "location" {
  description = "The region, which must be that of the subnets."
  type        = string
}

variable "account_name" {
  description = "The name of the storage account and of the key vault. It must be free in all of Azure."
  type        = string

  validation {
    condition     = can(regex("^[a-z][a-z0-9]{2,23}$", var.account_name))
    error_message = "account_name must be 3 to 24 small letters and digits, starting with a letter."
  }
}

variable "container_subnet_id" {
  description = "An empty subnet of /27 or more that reaches Kafka, delegated to Microsoft.App/environments."
  type        = string
}

variable "endpoint_subnet_id" {
  description = "A subnet for the private endpoints of the storage account and the key vault."
  type        = string

  validation {
    condition     = var.endpoint_subnet_id != var.container_subnet_id
    error_message = "endpoint_subnet_id must be another subnet than container_subnet_id, which can hold nothing else."
  }
}

variable "private_dns_zone_ids" {
  description = "The network's privatelink zones. Without them the container finds only the public addresses, which refuse it."
  type        = object({ blob = string, dfs = string, queue = string, vault = string })
}

variable "allowed_ips" {
  description = "Public IPv4 addresses or ranges that the firewalls let in, such as that of a machine that applies this from outside the network."
  type        = list(string)
  default     = []

  validation {
    condition     = alltrue([for range in var.allowed_ips : can(regex("^\\d+(\\.\\d+){3}(/([89]|[12]\\d|30))?$", range))])
    error_message = "Each of allowed_ips must be an IPv4 address, or a range from /8 to /30."
  }
}

variable "secrets_officer_id" {
  description = "The object id of the user, group or application that applies this, and so stores the secrets. By default, whoever does now."
  type        = string
  default     = null
}

variable "hierarchical_namespace" {
  description = "Makes the account a Data Lake, as Spark's abfss:// expects. It cannot be changed later."
  type        = bool
  default     = true
}

variable "replication" {
  description = "The account's copies. Use LRS in a region without zones."
  type        = string
  default     = "ZRS"
}

variable "cpus" {
  description = "The container's processors. It gets 2 GiB of memory for each."
  type        = number
  default     = 2

  validation {
    condition     = contains([1, 2, 3, 4], var.cpus)
    error_message = "cpus must be 1, 2, 3 or 4, which is the most that the Consumption profile gives."
  }
}
