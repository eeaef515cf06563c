# One pipeline on AWS: S3, SQS and a Fargate task. docs/terraform.md is its manual.

terraform {
  required_version = ">= 1.11"

  required_providers {
    aws = {
      source  = "hashicorp/aws"
      version = "~> 6.46"
    }
  }
}

data "aws_caller_identity" "this" {}
data "aws_partition" "this" {}
data "aws_region" "this" {}

locals {
  account = data.aws_caller_identity.this.account_id
  region  = data.aws_region.this.region
}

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
    { for place, bucket in aws_s3_bucket.place : "${upper(place)}_URL" => "s3://${bucket.bucket}" },
    { QUEUE_URL = aws_sqs_queue.landed.url, AWS_REGION = local.region },
  )
}
