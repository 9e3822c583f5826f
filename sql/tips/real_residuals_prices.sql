select * from internal.priced_tips($first_day, $last_day)
order by date, cusip
