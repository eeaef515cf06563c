resource "aws_secretsmanager_secret" "variable" {
  for_each = var.secrets

  # The name of a deleted secret stays taken for 30 days, so each gets a suffix.
  name_prefix = "${var.name}/${each.key}-"
  kms_key_id  = var.kms_key_arn
  tags        = var.tags
}

resource "aws_secretsmanager_secret_version" "variable" {
  for_each = var.secrets

  secret_id                = aws_secretsmanager_secret.variable[each.key].arn
  secret_string_wo         = var.secret_values[each.key]
  secret_string_wo_version = each.value
}
