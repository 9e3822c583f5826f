select * from internal.panel_regressions
