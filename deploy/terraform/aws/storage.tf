locals {
  layers = ["bronze", "silver", "gold", "meta"]
  places = toset(concat(["landing", "archive"], local.layers))

  # Made from the names, so that a first plan already shows each bucket's policy.
  bucket_arns = { for place, bucket in aws_s3_bucket.place : place => "arn:${data.aws_partition.this.partition}:s3:::${bucket.bucket}" }
}

# No bucket keeps versions: they would hold the rows that `medallion erase` removes. S3 deletes only an empty bucket.
resource "aws_s3_bucket" "place" {
  for_each = local.places

  bucket = "${var.name}-${local.account}-${each.key}"
  tags   = var.tags
}

resource "aws_s3_bucket_public_access_block" "place" {
  for_each = local.places

  bucket                  = aws_s3_bucket.place[each.key].bucket
  block_public_acls       = true
  block_public_policy     = true
  ignore_public_acls      = true
  restrict_public_buckets = true
}

resource "aws_s3_bucket_server_side_encryption_configuration" "place" {
  for_each = local.places

  bucket = aws_s3_bucket.place[each.key].bucket

  rule {
    bucket_key_enabled = var.kms_key_arn != null

    apply_server_side_encryption_by_default {
      sse_algorithm     = var.kms_key_arn == null ? "AES256" : "aws:kms"
      kms_master_key_id = var.kms_key_arn
    }
  }
}

resource "aws_s3_bucket_policy" "place" {
  for_each = local.places

  bucket = aws_s3_bucket.place[each.key].bucket
  policy = jsonencode({
    Version = "2012-10-17"
    Statement = [{
      Sid       = "OnlyTls"
      Effect    = "Deny"
      Principal = "*"
      Action    = "s3:*"
      Resource  = [local.bucket_arns[each.key], "${local.bucket_arns[each.key]}/*"]
      Condition = { Bool = { "aws:SecureTransport" = "false" } }
    }]
  })

  # S3 refuses two changes to a bucket at once.
  depends_on = [aws_s3_bucket_public_access_block.place]
}

# A killed process can leave an upload open, and its parts are paid for.
resource "aws_s3_bucket_lifecycle_configuration" "place" {
  for_each = local.places

  bucket = aws_s3_bucket.place[each.key].bucket

  rule {
    id     = "abort-open-uploads"
    status = "Enabled"

    filter {}

    abort_incomplete_multipart_upload {
      days_after_initiation = 2
    }
  }
}
