select
    study,
    event_date,
    list_transform(list_sort(list((event_day, change_bp))), lambda pair: pair[2]) as changes_bp
from internal.event_changes
group by study, event_date, cusip
order by study, event_date, cusip
