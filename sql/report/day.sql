-- The last priced day up to a date. A warehouse without prices has only its curves to go by.
select coalesce(
    (
        select max(priced_days.date) from priced_days
        where priced_days.is_broad and priced_days.date <= $date
    ),
    (
        select max(curve_nodes.date) from curve_nodes
        where curve_nodes.date <= $date
    )
) as date
