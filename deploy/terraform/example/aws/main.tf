# ../pipeline.yaml on AWS. The image, the network and Kafka here are made up: put in your own.

provider "aws" {
  region = "eu-west-1"
}

variable "kafka_jaas" {
  description = "Kafka's sasl.jaas.config. Give it as TF_VAR_kafka_jaas."
  type        = string
  sensitive   = true
  ephemeral   = true
}

module "shop" {
  source = "../../aws"

  name         = "shop-prod"
  image        = "111122223333.dkr.ecr.eu-west-1.amazonaws.com/shop:1"
  loaded_files = "move"

  vpc_id     = "vpc-0123456789abcdef0"
  subnet_ids = ["subnet-0123456789abcdef0", "subnet-0123456789abcdef1"]

  kafka_bootstrap = "kafka-1.example.com:9096,kafka-2.example.com:9096"
  kafka_cidrs     = ["10.0.0.0/16"]

  secrets       = { KAFKA_JAAS = 1 }
  secret_values = { KAFKA_JAAS = var.kafka_jaas }
}

output "environment" {
  value = module.shop.environment
}

output "start_job" {
  value = module.shop.start_job
}
