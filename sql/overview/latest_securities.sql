create or replace view latest_securities as
select * from security_days
where date = (select latest_day.date from latest_day)
