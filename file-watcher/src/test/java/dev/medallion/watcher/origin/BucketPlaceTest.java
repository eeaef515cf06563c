package dev.medallion.watcher.origin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BucketPlaceTest {
  @ParameterizedTest
  @CsvSource({
    "s3://data,                              s3a://data/orders,                             true",
    "s3://data,                              s3://other/orders,                             false",
    "s3://data,                              /data/orders,                                  false",
    "s3://data,                              abfss://data@a.dfs.core.windows.net/orders,    false",
    "abfss://data@a.dfs.core.windows.net,    wasbs://data@a.blob.core.windows.net/orders,   true",
    "abfss://data@a.dfs.core.windows.net,    abfss://data@b.dfs.core.windows.net/orders,    false",
    "abfss://data@a.dfs.core.windows.net,    abfss://data/orders,                           true",
    "abfss://data,                           abfss://data@a.dfs.core.windows.net/orders,    true"
  })
  void onlyALakeInTheSameCloudAndAccountHidesASourcesFiles(
      String bucket, String lake, boolean hidden) {
    BucketPlace place = BucketPlace.of(bucket + "/*/*.csv", List.of(lake));

    assertThat(place.isInLake("orders/a.csv")).isEqualTo(hidden);
  }
}
