select
    cusip,
    label,
    security_type,
    if(security_type in ('bill', 'strip'), 0, coupon_pct) as coupon_pct,
    spread_bp,
    dated_date,
    first_coupon_date,
    maturity_date,
    issue_date,
    strip_type,
    is_callable
from securities
