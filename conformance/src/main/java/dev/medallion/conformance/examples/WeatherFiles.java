package dev.medallion.conformance.examples;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/** The files of the hotel-weather example: two weeks of readings, in one folder a day. */
final class WeatherFiles {
  private record City(String name, String country, int hotels, double usualCelsius) {}

  private static final List<City> CITIES =
      List.of(
          new City("Paris", "FR", 24, 17),
          new City("London", "GB", 21, 15),
          new City("Barcelona", "ES", 18, 22),
          new City("Milan", "IT", 16, 21),
          new City("Vienna", "AT", 14, 18),
          new City("Amsterdam", "NL", 12, 15),
          new City("Lisbon", "PT", 10, 21),
          new City("Prague", "CZ", 9, 16),
          new City("Athens", "GR", 8, 26),
          new City("Oslo", "NO", 7, 13),
          new City("Porto", "PT", 4, 18),
          new City("Ghent", "BE", 3, 15),
          new City("Tartu", "EE", 2, 13));
  private static final Map<String, Integer> WARMTH_BY_TIME =
      new TreeMap<>(Map.of("03:00:00", -5, "09:00:00", 0, "15:00:00", 5, "21:00:00", 1));

  private WeatherFiles() {}

  static void write(Path landing) throws IOException, SQLException {
    Random random = new Random(31);
    double[] spell = new double[CITIES.size()];
    for (int day = 1; day <= 14; day++) {
      LocalDate date = LocalDate.of(2025, 6, day);
      List<String> lines = new ArrayList<>(List.of("hotel_id,city,country,observed_at,fahrenheit"));
      for (int city = 0; city < CITIES.size(); city++) {
        spell[city] = 0.7 * spell[city] + 1.8 * random.nextGaussian();
        addReadings(CITIES.get(city), date, spell[city], random, lines);
      }
      String folder = String.format(Locale.ROOT, "year=2025/month=06/day=%02d", day);
      CsvToParquet.write(landing.resolve(folder).resolve("readings.parquet"), lines, "*");
    }
  }

  /** A hotel is silent on one day in twelve, and a faulty sensor reads -999 now and then. */
  private static void addReadings(
      City city, LocalDate date, double spell, Random random, List<String> lines) {
    for (int hotel = 1; hotel <= city.hotels(); hotel++) {
      if (random.nextInt(12) == 0) {
        continue;
      }
      for (Map.Entry<String, Integer> time : WARMTH_BY_TIME.entrySet()) {
        double celsius =
            city.usualCelsius() + spell + time.getValue() + 0.7 * random.nextGaussian();
        lines.add(
            String.format(
                Locale.ROOT,
                "%d,%s,%s,%s %s,%.1f",
                100 * (CITIES.indexOf(city) + 1) + hotel,
                city.name(),
                city.country(),
                date,
                time.getKey(),
                random.nextInt(1_000) == 0 ? -999 : celsius * 1.8 + 32));
      }
    }
  }
}
