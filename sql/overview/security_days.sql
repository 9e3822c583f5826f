-- Plain enough to run in PostgreSQL too.
create or replace view security_days as
select
    prices.date,
    prices.cusip,
    securities.security_type,
    securities.coupon_pct,
    securities.spread_bp,
    securities.issue_date,
    securities.maturity_date,
    (securities.maturity_date - prices.date)::float8 / 365 as remaining_years,
    prices.clean_price,
    prices.settlement_date,
    prices.source,
    prices.is_provisional,
    coalesce(bond_analytics.accrued_interest, frn_spreads.accrued_interest, tips_analytics.accrued_interest)
        as accrued_interest,
    bond_analytics.yield_pct,
    bond_analytics.modified_duration,
    bond_analytics.convexity,
    bond_analytics.dv01,
    richness.maturity_bucket,
    richness.richness_bp,
    richness.credit_adjusted_richness_bp,
    richness.curve_source,
    curve_residuals.residual_bp,
    relative_value.z_spread_bp,
    relative_value.asset_swap_spread_bp,
    relative_value.carry_bp,
    relative_value.roll_down_bp,
    relative_value.richness_z_score,
    frn_spreads.discount_margin_bp,
    frn_spreads.excess_spread_bp,
    on_the_run.tenor_years as run_tenor_years,
    on_the_run.run_rank,
    securities.label,
    tips_analytics.index_ratio,
    tips_analytics.real_yield_pct,
    tips_analytics.breakeven_pct,
    coalesce(
        bond_analytics.is_near_maturity, tips_analytics.is_near_maturity, frn_spreads.is_near_maturity,
        securities.maturity_date - prices.date < 91, false
    ) as is_near_maturity,
    tips_analytics.modified_duration as real_duration,
    tips_analytics.dv01 as real_dv01,
    futures_baskets.contract as futures_contract,
    futures_basis.is_cheapest,
    free_float.float_usd,
    free_float.fed_share_pct,
    real_residuals.residual_bp as real_residual_bp,
    bond_analytics.discount_rate_pct,
    -- Each of these has the caveats of those after it that it is computed from.
    coalesce(
        relative_value.caveat, curve_residuals.caveat, bond_analytics.caveat, real_residuals.caveat,
        tips_analytics.caveat, frn_spreads.caveat,
        case
            when prices.settlement_date >= securities.maturity_date then 'it is repaid by the settlement date'
            when coalesce(bond_analytics.cusip, tips_analytics.cusip, frn_spreads.cusip) is null
                then 'its price is set aside or cannot be used, and meta.gaps says why'
        end
    ) as caveat,
    security_returns.return_pct,
    -- Apart, since it may come from the day before, and casts no doubt on the day's other measures.
    security_returns.caveat as return_caveat
from prices
inner join securities on prices.cusip = securities.cusip
left join bond_analytics on prices.date = bond_analytics.date and prices.cusip = bond_analytics.cusip
left join richness on prices.date = richness.date and prices.cusip = richness.cusip
left join curve_residuals on prices.date = curve_residuals.date and prices.cusip = curve_residuals.cusip
left join relative_value on prices.date = relative_value.date and prices.cusip = relative_value.cusip
left join frn_spreads on prices.date = frn_spreads.date and prices.cusip = frn_spreads.cusip
left join on_the_run on prices.date = on_the_run.date and prices.cusip = on_the_run.cusip
left join tips_analytics on prices.date = tips_analytics.date and prices.cusip = tips_analytics.cusip
left join real_residuals on prices.date = real_residuals.date and prices.cusip = real_residuals.cusip
left join free_float on prices.date = free_float.date and prices.cusip = free_float.cusip
left join security_returns on prices.date = security_returns.date and prices.cusip = security_returns.cusip
left join futures_baskets
    on
        prices.cusip = futures_baskets.cusip
        and (date_trunc('quarter', prices.date + interval '1 month') + interval '2 month')::date
        = futures_baskets.delivery_month
        and prices.date >= futures_baskets.eligible_from
        and futures_baskets.is_main_contract
left join futures_basis
    on
        prices.date = futures_basis.date
        and prices.cusip = futures_basis.cusip
        and futures_baskets.contract = futures_basis.contract
        and futures_baskets.delivery_month = futures_basis.delivery_month
