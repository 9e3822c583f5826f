select * from frn_returns
where first_date between $first_day and $last_day
