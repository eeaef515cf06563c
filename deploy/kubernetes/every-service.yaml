# Laid over the five services. Each pod's label says which one it runs.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: any
spec:
  serviceName: medallion
  template:
    metadata:
      labels: {medallion-role: service}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      containers:
        - name: medallion
          args:
            - run
            - /pipeline/pipeline.yaml
            - --env=prod
            - --only=$(SERVICE)
            - --http-host=0.0.0.0
            - --http-port=8080
            - --log-format=json
          env:
            - name: SERVICE
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['medallion']"}
          ports:
            - {name: http, containerPort: 8080}
