select count(distinct date) as day_count from richness_summary
where credit_adjusted_richness_bp is not null and date between $first_day and $last_day
