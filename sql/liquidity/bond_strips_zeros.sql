select * from internal.strips_by_maturity($first_day, $last_day)
