select count(distinct date) as day_count from repo_specialness
where date between $first_day and $last_day
