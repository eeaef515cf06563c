# The checks of the variables that both clouds' modules have. Those modules describe them.

variable "name" {
  type = string

  validation {
    condition     = can(regex("^[a-z](-?[a-z0-9])+$", var.name)) && length(var.name) <= 24
    error_message = "name must be 2 to 24 small letters, digits and single hyphens, starting with a letter, as in shop-prod."
  }
}

variable "image" {
  type = string

  validation {
    condition     = can(regex("(:[\\w.-]+|@sha256:[0-9a-f]{64})$", var.image)) && !endswith(var.image, ":latest")
    error_message = "image needs a digest, or a tag other than latest. It holds the pipeline file, which must not change at a restart."
  }
}

variable "env" {
  type = string
}

variable "kafka_bootstrap" {
  type = string

  validation {
    condition     = can(regex("^[\\w.-]+:\\d{1,5}(,[\\w.-]+:\\d{1,5})*$", var.kafka_bootstrap))
    error_message = "kafka_bootstrap must be host:port, or several with commas between. The topics must outlive the container, so it needs a Kafka of yours."
  }
}

variable "cloud_variables" {
  description = "The variables that name what the cloud's module has made."
  type        = map(string)
}

variable "variables" {
  type = map(string)

  validation {
    condition     = alltrue([for name in keys(var.variables) : can(regex("^[A-Za-z_]\\w*$", name))])
    error_message = "Each name in variables must be letters, digits and _, as in REGISTRY_URL."
  }

  validation {
    condition = !anytrue([
      for name, value in var.variables :
      can(regex("(?i)(^|_)(password|secret|token|jaas|auth|webhook|connection_string|(access|account|api|storage)_key)(_|$)", name))
      || can(regex("(?i)password=|[?&]sig=|://[^/@]+:[^/@]+@", value))
    ])
    error_message = "An entry of variables looks like a secret, and anyone who can see the container's definition could read it. Move it to secrets."
  }

  validation {
    condition     = length(setintersection(keys(var.variables), keys(local.own_variables))) == 0
    error_message = "The module sets ${join(", ", setintersection(keys(var.variables), keys(local.own_variables)))} itself. Take that out of variables."
  }
}

variable "secrets" {
  type = map(number)

  validation {
    condition     = alltrue([for name in keys(var.secrets) : can(regex("^[A-Z](_?[A-Z0-9])*$", name))])
    error_message = "Each name in secrets must be capitals, digits and single _, as in KAFKA_JAAS."
  }

  validation {
    condition     = alltrue([for version in values(var.secrets) : can(regex("^[1-9]\\d*$", version))])
    error_message = "secrets gives each name a version from 1, as in { KAFKA_JAAS = 1 }. The values go in secret_values."
  }

  validation {
    condition     = length(setintersection(keys(var.secrets), concat(keys(var.variables), keys(local.own_variables)))) == 0
    error_message = "A name in secrets is also that of a plain variable. Rename one of them."
  }
}

variable "loaded_files" {
  type = string

  validation {
    condition     = contains(["keep", "move", "delete"], var.loaded_files)
    error_message = "loaded_files must be keep, move or delete."
  }
}

variable "running" {
  type = bool
}

variable "job" {
  type = list(string)

  validation {
    condition     = can(regex("^[a-z]+$", var.job[0]))
    error_message = "job must be a command and its options, one to an item and without the pipeline file, as in [\"replay\", \"--from\", \"silver\"]."
  }

  validation {
    condition     = !(var.running && contains(["run", "replay", "withdraw", "erase", "drop", "reset"], try(var.job[0], "")))
    error_message = "This job must not run beside the pipeline. Set running = false with it, and take it out when you start the pipeline again."
  }
}
