# every-pod.yaml adds the rest. The token is the secret's MEDALLION_DASHBOARD_TOKEN.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: medallion-dashboard
spec:
  serviceName: medallion-dashboard
  selector:
    matchLabels: {medallion: dashboard}
  template:
    metadata:
      labels: {medallion: dashboard}
    spec:
      containers:
        - name: medallion
          image: medallion-dashboard
          args: [dashboard, /pipeline/pipeline.yaml, --env=prod, --host=0.0.0.0, --port=4040]
          ports:
            - {name: http, containerPort: 4040}
---
apiVersion: v1
kind: Service
metadata:
  name: medallion-dashboard
spec:
  selector: {medallion: dashboard}
  ports:
    - {name: http, port: 4040}
