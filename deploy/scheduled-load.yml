# An example for GitHub Actions: copy it to .github/workflows/ to load new files every hour.
# A runner keeps nothing, so the topics are on an outside Kafka and the tables in a bucket.
name: Load new files

on:
  schedule:
    - cron: "17 * * * *"
  workflow_dispatch:

# A second watcher would fence the first.
concurrency: medallion-load

permissions:
  contents: read

jobs:
  load:
    runs-on: ubuntu-latest
    timeout-minutes: 50
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: 17, cache: maven}
      - name: Run once
        shell: bash
        env:
          PIPELINE: examples/taxi/pipeline.yaml
          MEDALLION_NO_ARCHIVE: "1"
          BUCKET: ${{ vars.BUCKET }}
          KAFKA_BOOTSTRAP: ${{ vars.KAFKA_BOOTSTRAP }}
          KAFKA_JAAS: ${{ secrets.KAFKA_JAAS }}
          REGISTRY_URL: ${{ vars.REGISTRY_URL }}
          REGISTRY_AUTH: ${{ secrets.REGISTRY_AUTH }}
          AWS_REGION: ${{ vars.AWS_REGION }}
          AWS_ACCESS_KEY_ID: ${{ secrets.AWS_ACCESS_KEY_ID }}
          AWS_SECRET_ACCESS_KEY: ${{ secrets.AWS_SECRET_ACCESS_KEY }}
        run: |
          status=0
          ./medallion run "$PIPELINE" --env prod --once || status=$?
          case $status in
            0) ;;
            3)
              echo "::warning::The tables are current, but a file was refused or has changed."
              ./medallion query "$PIPELINE" --env prod \
                "select table_name, path, status, reason from meta.files where status <> 'loaded'"
              ;;
            2)
              echo "::error::The pipeline file or a setting is wrong. Running again will not help."
              exit 2
              ;;
            *)
              echo "::error::The run failed. Nothing is lost, and the next one goes on from here."
              exit 1
              ;;
          esac
