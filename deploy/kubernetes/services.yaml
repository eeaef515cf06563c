# every-pod.yaml and every-service.yaml add the rest of each.
apiVersion: v1
kind: Service
metadata:
  name: medallion
spec:
  clusterIP: None
  selector: {medallion-role: service}
  ports:
    - {name: http, port: 8080}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: medallion-file-watcher
  labels: {medallion-role: service}
spec:
  replicas: 1
  selector:
    matchLabels: {medallion: file-watcher}
  template:
    metadata:
      labels: {medallion: file-watcher}
    spec:
      containers:
        - {name: medallion, image: medallion-file-watcher}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: medallion-bronze
  labels: {medallion-role: service}
spec:
  replicas: 1
  selector:
    matchLabels: {medallion: bronze}
  template:
    metadata:
      labels: {medallion: bronze}
    spec:
      containers:
        - {name: medallion, image: medallion-bronze}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: medallion-silver
  labels: {medallion-role: service}
spec:
  replicas: 2
  selector:
    matchLabels: {medallion: silver}
  template:
    metadata:
      labels: {medallion: silver}
    spec:
      containers:
        - {name: medallion, image: medallion-silver}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: medallion-gold
  labels: {medallion-role: service}
spec:
  replicas: 2
  selector:
    matchLabels: {medallion: gold}
  template:
    metadata:
      labels: {medallion: gold}
    spec:
      containers:
        - {name: medallion, image: medallion-gold}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: medallion-delta-sink
  labels: {medallion-role: service}
spec:
  replicas: 2
  selector:
    matchLabels: {medallion: delta-sink}
  template:
    metadata:
      labels: {medallion: delta-sink}
    spec:
      containers:
        - {name: medallion, image: medallion-delta-sink}
