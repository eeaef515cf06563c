-- The same tables in one batch, over the views orders, shops and lands of every change so far.
create or replace view o as
  from (from orders qualify row_number() over (partition by id order by version desc) = 1) where op != 'D';
create or replace view s as
  from (from shops qualify row_number() over (partition by shop order by version desc) = 1) where op != 'D';
create or replace view l as
  from (from lands qualify row_number() over (partition by land order by version desc) = 1) where op != 'D';

create or replace view joined as
  select o.* exclude (op, batch), s.version as shops_version, city, s.land, l.version as lands_version, region
  from o left join s on o.shop = s.shop left join l on s.land = l.land;

create schema if not exists gold;

create or replace view gold.cities as
  select region, city, count(*) as orders, count(amount) as priced, count(*) filter (weight > 5) as heavy,
    count(distinct customer) as customers, count(distinct weight) as weights, sum(amount) as revenue,
    sum(id) as ids, sum(weight) as "load", avg(weight) as mean, min(amount) as cheapest,
    max(weight) as heaviest, min(customer) as first_customer, max(placed) as last_placed,
    var_samp(weight) as spread, stddev_samp(amount) as deviation
  from joined where region is null or region != 'closed' group by all;

create or replace view gold.regions as
  select region, count(*) as cities, sum(orders) as orders, max(revenue) as best, count(distinct orders) as sizes
  from gold.cities group by all;

create or replace view gold.overall as
  select count(*) as regions, sum(orders) as orders, min(best) as "least" from gold.regions;

create or replace view gold.rolling as
  select window_start, window_start + interval 3 days as window_end, id % 2 as odd,
    count(*) as orders, sum(amount) as revenue, min(weight) as lightest
  from (
    select *, date_trunc('day', placed)::timestamp - to_days(back::int) as window_start
    from o, range(3) as windows(back) where placed is not null)
  group by 1, 2, 3;

create or replace view gold.lines as
  select *, amount * 2 as twice from joined where weight > 0 or city = 'a';

create or replace view gold.customers as
  select customer, count(*) as orders, sum(twice) as spent, max(shops_version) as newest_shop
  from gold.lines group by all;

create or replace view gold.in_time as
  select window_start, window_start + interval 2 days as window_end,
    count(*) as changes, count(distinct customer) as customers
  from (
    select *, date_trunc('day', placed)::timestamp - to_days(back::int) as window_start,
      (select max(placed) from orders as earlier where earlier.batch < orders.batch) - interval 4 days as mark
    from orders, range(2) as windows(back) where placed is not null)
  where mark is null or window_start + interval 2 days >= mark
  group by 1, 2;
