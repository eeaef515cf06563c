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
  description = "An image in ECR that holds Medallion and /pipeline/pipeline.yaml."
  type        = string

  validation {
    condition     = can(regex(local.ecr_image, var.image))
    error_message = "image must be in a private ECR repository, as in ACCOUNT.dkr.ecr.REGION.amazonaws.com/shop:7."
  }
}

variable "vpc_id" {
  description = "The network of subnet_ids."
  type        = string
}

variable "subnet_ids" {
  description = "Private subnets that reach Kafka, and S3, SQS, ECR, Secrets Manager and CloudWatch Logs."
  type        = set(string)

  validation {
    condition     = length(var.subnet_ids) > 0
    error_message = "subnet_ids needs at least one subnet."
  }
}

variable "kafka_cidrs" {
  description = "The IPv4 ranges of Kafka's brokers. The container may reach them on the ports of kafka_bootstrap."
  type        = list(string)

  validation {
    condition     = length(var.kafka_cidrs) > 0 && alltrue([for range in var.kafka_cidrs : can(cidrnetmask(range))])
    error_message = "kafka_cidrs needs at least one IPv4 range, as in [\"10.0.0.0/16\"]."
  }
}

variable "kms_key_arn" {
  description = "A key of yours for the buckets and the secrets. Without it, Amazon's keys encrypt them."
  type        = string
  default     = null

  validation {
    condition     = var.kms_key_arn == null || can(regex("^arn:[\\w-]+:kms:[\\w-]+:\\d{12}:key/", var.kms_key_arn))
    error_message = "kms_key_arn must be the ARN of a key. A right cannot be given on an alias or a bare id."
  }
}

variable "cpus" {
  description = "The container's processors. It gets 2 GiB of memory for each."
  type        = number
  default     = 2

  validation {
    condition     = contains([1, 2, 4, 8, 16], var.cpus)
    error_message = "cpus must be 1, 2, 4, 8 or 16, which are Fargate's sizes."
  }
}

variable "disk_gib" {
  description = "The container's disk, for the image, the state stores, downloads and the lake's cache."
  type        = number
  default     = 50

  validation {
    condition     = contains(range(21, 201), var.disk_gib)
    error_message = "disk_gib must be a whole number from 21 to 200, which are Fargate's limits."
  }
}
