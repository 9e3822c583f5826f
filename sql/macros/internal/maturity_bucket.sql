create or replace macro internal.maturity_bucket(kind, maturity, day) as
case
    when kind = 'bill' then 'bills'
    when maturity <= day + interval 1 year then '0-1y'
    when maturity <= day + interval 5 year then '1-5y'
    when maturity <= day + interval 10 year then '5-10y'
    when maturity <= day + interval 20 year then '10-20y'
    else '20-30y'
end
