-- The taxi example's tables as batch SQL, for DuckDB. The variable `files` has the source's files.
set TimeZone = 'UTC';
create schema bronze;
create schema silver;
create schema gold;

create table bronze.trips as
select try_cast(columns('_datetime$') as timestamp), try_cast(passenger_count as int) as passenger_count,
  try_cast(trip_distance as double) as trip_distance, try_cast(columns('_amount$') as decimal(10,2))
from read_csv(getvariable('files'), all_varchar = true);

create table silver.trips as
select *, epoch(tpep_dropoff_datetime - tpep_pickup_datetime) / 60 as minutes,
  round(trip_distance / (minutes / 60), 1) as mph
from (select distinct * from bronze.trips)
where trip_distance > 0 and minutes > 0 and mph < 80 and total_amount >= 0;

create table gold.by_speed as
select cast(floor(mph / 5) * 5 as int) as speed_bin, count(*) as trips,
  round(avg(trip_distance), 2) as average_miles, round(avg(fare_amount), 2) as average_fare
from silver.trips group by all;

create table gold.by_hour as
select hour(tpep_pickup_datetime) as hour, count(*) as trips, round(avg(minutes), 1) as average_minutes,
  sum(total_amount) as revenue, sum(tip_amount) as tips
from silver.trips group by all;

create table gold.busiest_hours as select hour, trips, revenue from gold.by_hour order by trips desc, hour limit 5;

create table gold.total as select sum(trips) as trips from gold.by_hour;
