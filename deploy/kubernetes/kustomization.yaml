# kubectl apply -k deploy/kubernetes, once pipeline.yaml is beside this file and the secret exists.
# docs/deploy.md has the steps.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - services.yaml
  - dashboard.yaml

configMapGenerator:
  - name: medallion-pipeline
    files: [pipeline.yaml]

patches:
  - path: every-pod.yaml
    target: {kind: StatefulSet}
  - path: every-service.yaml
    target: {kind: StatefulSet, labelSelector: medallion-role=service}

# Give each the name under which you pushed it.
images:
  - {name: medallion-file-watcher, newName: registry.example.com/medallion-file-watcher, newTag: 0.1.0}
  - {name: medallion-bronze, newName: registry.example.com/medallion-bronze, newTag: 0.1.0}
  - {name: medallion-silver, newName: registry.example.com/medallion-silver, newTag: 0.1.0}
  - {name: medallion-gold, newName: registry.example.com/medallion-gold, newTag: 0.1.0}
  - {name: medallion-delta-sink, newName: registry.example.com/medallion-delta-sink, newTag: 0.1.0}
  - {name: medallion-dashboard, newName: registry.example.com/medallion-dashboard, newTag: 0.1.0}
