# There is no dead-letter queue, since a listing finds any file whose event is lost.
resource "aws_sqs_queue" "landed" {
  name                    = "${var.name}-landed"
  sqs_managed_sse_enabled = true
  tags                    = var.tags
}

resource "aws_sqs_queue_policy" "landed" {
  queue_url = aws_sqs_queue.landed.url
  policy = jsonencode({
    Version = "2012-10-17"
    Statement = [
      {
        Sid       = "EventsOfLanding"
        Effect    = "Allow"
        Principal = { Service = "s3.amazonaws.com" }
        Action    = "sqs:SendMessage"
        Resource  = aws_sqs_queue.landed.arn
        Condition = {
          ArnEquals    = { "aws:SourceArn" = local.bucket_arns["landing"] }
          StringEquals = { "aws:SourceAccount" = local.account }
        }
      },
      {
        Sid       = "OnlyTls"
        Effect    = "Deny"
        Principal = "*"
        Action    = "sqs:*"
        Resource  = aws_sqs_queue.landed.arn
        Condition = { Bool = { "aws:SecureTransport" = "false" } }
      },
    ]
  })
}

resource "aws_s3_bucket_notification" "landing" {
  bucket = aws_s3_bucket.place["landing"].bucket

  queue {
    queue_arn = aws_sqs_queue.landed.arn
    events    = ["s3:ObjectCreated:*", "s3:ObjectRemoved:*"]
  }

  # S3 sends a test event at once, and refuses the setting if it may not.
  depends_on = [aws_sqs_queue_policy.landed]
}
