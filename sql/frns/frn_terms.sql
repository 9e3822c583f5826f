-- One row an issue of each FRN whose terms are known. It reads the raw auctions, since `auctions` needs it.
select
    securities.cusip,
    securities.dated_date,
    securities.maturity_date,
    securities.spread_bp,
    sold.issue_date
from securities
inner join raw.auctions_as_of('infinity') as sold on securities.cusip = sold.cusip
where
    securities.security_type = 'frn'
    and securities.spread_bp is not null
    and securities.dated_date < securities.maturity_date
order by all
