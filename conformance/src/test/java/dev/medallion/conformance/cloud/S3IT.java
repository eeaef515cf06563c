package dev.medallion.conformance.cloud;

/** Against S3Proxy, which checks signatures and conditions. */
class S3IT extends ObjectStoreContract {
  S3IT() {
    super(LocalCloud.Kind.S3);
  }
}
