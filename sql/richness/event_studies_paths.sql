with changes as (
    select
        study,
        event_date,
        cusip,
        event_day,
        if($is_adjusted, credit_adjusted_change_bp, change_bp) as change_bp
    from internal.event_changes
    where date between $first_day and $last_day
)

select
    study,
    event_date,
    list_transform(list_sort(list((event_day, change_bp))), lambda pair: pair[2]) as changes_bp
from changes
group by study, event_date, cusip
having count(change_bp) = count(*)
order by study, event_date, cusip
