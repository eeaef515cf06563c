# Nothing may connect to the container. Add rules of your own to this group for a database, or to scrape /metrics.
resource "aws_security_group" "pipeline" {
  name        = "${var.name}-pipeline"
  description = "The container of ${var.name}"
  vpc_id      = var.vpc_id
  tags        = var.tags
}

resource "aws_vpc_security_group_egress_rule" "https" {
  description       = "AWS, web sources and notify"
  security_group_id = aws_security_group.pipeline.id
  cidr_ipv4         = "0.0.0.0/0"
  ip_protocol       = "tcp"
  from_port         = 443
  to_port           = 443
  tags              = var.tags
}

locals {
  # The rule above covers 443, and AWS refuses a rule twice.
  kafka_ports = setsubtract(flatten(regexall(":(\\d+)", var.kafka_bootstrap)), ["443"])
}

resource "aws_vpc_security_group_egress_rule" "kafka" {
  for_each = {
    for pair in setproduct(toset(var.kafka_cidrs), local.kafka_ports) : join(":", pair) => { range = pair[0], port = pair[1] }
  }

  description       = "Kafka"
  security_group_id = aws_security_group.pipeline.id
  cidr_ipv4         = each.value.range
  ip_protocol       = "tcp"
  from_port         = each.value.port
  to_port           = each.value.port
  tags              = var.tags
}
