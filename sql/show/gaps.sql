-- Why this security, or every one of its kind, lacks a measure that day.
select distinct gaps.table_name || ': ' || gaps.reason as line
from meta.gaps
inner join securities on securities.cusip = $cusip
where
    gaps.date = $date::date
    and (
        coalesce(gaps.subject = $cusip, securities.security_type in ('bill', 'note', 'bond'))
        or (
            securities.security_type = 'tips'
            and gaps.table_name = 'tips_analytics'
            and gaps.subject = 'index_ratio'
        )
    )
    and gaps.table_name in (
        'bond_analytics', 'richness', 'curve_residuals', 'relative_value', 'frn_spreads', 'tips_analytics',
        'security_returns'
    )
    and not regexp_matches(gaps.reason, 'kept out|no fixed yield')
order by line
