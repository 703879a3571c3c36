CREATE TABLE IF NOT EXISTS lake.sales.totals (day DATE, region STRING, orders BIGINT, cents BIGINT) USING iceberg;

-- A second run for the same day replaces the first one's rows.
DELETE FROM lake.sales.totals WHERE day = :day;

INSERT INTO lake.sales.totals
SELECT day, region, count(*), sum(cents) FROM lake.sales.orders WHERE day = :day GROUP BY day, region;
