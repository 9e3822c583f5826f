select median_abs_error_bp from liquidity
where date between $first_day and $last_day
