select * from internal.measures
where name in (select unnest($names::varchar[])) and date between $first_day and $last_day
