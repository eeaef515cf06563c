variables {
  name            = "shop-prod"
  image           = "images.example.com/shop:1"
  env             = "prod"
  kafka_bootstrap = "kafka:9092"
  cloud_variables = { GOLD_URL = "s3://gold" }
  variables       = { REGISTRY_URL = "https://registry.example.com", AUTHOR = "Ann" }
  secrets         = { KAFKA_JAAS = 1 }
  loaded_files    = "keep"
  running         = true
  job             = ["status"]
}

run "loaded_files_are_only_read" {
  command = plan

  assert {
    condition     = join(",", output.landing_rights) == "read" && length(output.archive_rights) == 0
    error_message = "A pipeline that keeps its files may only read them."
  }

  assert {
    condition     = join(",", keys(output.environment)) == "AUTHOR,GOLD_URL,KAFKA_BOOTSTRAP,REGISTRY_URL"
    error_message = "The plain variables must be the user's and the module's, and no secret."
  }
}

run "deleting_files_needs_no_archive" {
  command = plan
  variables { loaded_files = "delete" }

  assert {
    condition     = join(",", output.landing_rights) == "read,delete" && length(output.archive_rights) == 0
    error_message = "A pipeline that deletes its files needs that right alone."
  }
}

run "a_stopped_pipeline_can_be_replayed" {
  command = plan

  variables {
    running = false
    job     = ["replay", "--from", "silver"]
  }

  assert {
    condition     = join(" ", output.job_arguments) == "replay /pipeline/pipeline.yaml --env=prod --set=kafka.bootstrap=kafka:9092 --set=state=/state --from silver"
    error_message = "The pipeline file must follow the command, with the settings of the running pipeline."
  }
}

run "refuses_an_upper_case_name" {
  command = plan
  variables { name = "Shop" }
  expect_failures = [var.name]
}

run "refuses_an_image_without_a_tag" {
  command = plan
  variables { image = "images.example.com:5000/shop" }
  expect_failures = [var.image]
}

run "refuses_the_latest_image" {
  command = plan
  variables { image = "images.example.com/shop:latest" }
  expect_failures = [var.image]
}

run "refuses_no_kafka" {
  command = plan
  variables { kafka_bootstrap = "" }
  expect_failures = [var.kafka_bootstrap]
}

run "refuses_kafka_without_a_port" {
  command = plan
  variables { kafka_bootstrap = "kafka-1:9092,kafka-2" }
  expect_failures = [var.kafka_bootstrap]
}

run "refuses_a_variable_that_no_file_can_name" {
  command = plan
  variables { variables = { "MY-URL" = "x" } }
  expect_failures = [var.variables]
}

run "refuses_a_plain_variable_named_like_a_secret" {
  command = plan
  variables { variables = { DB_PASSWORD = "x" } }
  expect_failures = [var.variables]
}

run "refuses_a_plain_url_with_a_password" {
  command = plan
  variables { variables = { REGISTRY_URL = "https://me:x@registry.example.com" } }
  expect_failures = [var.variables]
}

run "refuses_a_variable_that_the_module_sets" {
  command = plan
  variables { variables = { GOLD_URL = "s3://other" } }
  expect_failures = [var.variables]
}

run "refuses_a_secret_that_no_vault_can_name" {
  command = plan
  variables { secrets = { kafka_jaas_ = 1 } }
  expect_failures = [var.secrets]
}

run "refuses_a_secret_without_a_version" {
  command = plan
  variables { secrets = { KAFKA_JAAS = 0 } }
  expect_failures = [var.secrets]
}

run "refuses_a_secret_that_hides_a_variable" {
  command = plan
  variables { secrets = { KAFKA_BOOTSTRAP = 1 } }
  expect_failures = [var.secrets]
}

run "refuses_an_unknown_fate_of_loaded_files" {
  command = plan
  variables { loaded_files = "archive" }
  expect_failures = [var.loaded_files]
}

run "refuses_an_empty_job" {
  command = plan
  variables { job = [] }
  expect_failures = [var.job]
}

run "refuses_a_job_in_one_string" {
  command = plan
  variables { job = ["replay --from silver"] }
  expect_failures = [var.job]
}

run "refuses_a_second_run_beside_the_pipeline" {
  command = plan
  variables { job = ["run", "--once"] }
  expect_failures = [var.job]
}
