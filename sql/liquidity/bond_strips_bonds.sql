select
    bonds.*,
    own.clean_price - due.clean_price as own_principal_gap
from internal.priced_securities($first_day, $last_day) as bonds
inner join internal.strips_by_maturity($first_day, $last_day) as due
    on bonds.date = due.date and bonds.maturity_date = due.maturity_date
left join strips as own on bonds.date = own.date and bonds.cusip = own.parent_cusip
where bonds.security_type in ('note', 'bond') and bonds.settlement_date > bonds.date
order by bonds.date, bonds.cusip
