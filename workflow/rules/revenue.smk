# The scripts are in src/creditlab/_studies/.


rule revenue:
    """ARIMA forecasts, and the default risk of a one-year bond by Wang and Li's model."""
    input:
        tracked("revenue"),
        entities=rules.ingest.output.entities,
        revenue=rules.ingest.output.revenue,
        revenue_by_period=rules.ingest.output.revenue_by_period,
        gdp=rules.ingest.output.gdp,
        issues=rules.ingest.output.issues,
    output:
        estimates="results/{study}/work/revenue/estimates.parquet",
        forecasts="results/{study}/work/revenue/forecasts.parquet",
        seasonal_forecasts="results/{study}/work/revenue/seasonal_forecasts.parquet",
        diagnostics="results/{study}/work/revenue/diagnostics.parquet",
        one_year_model="results/{study}/work/revenue/one_year_model.parquet",
        risk_curves="results/{study}/work/revenue/risk_curves.parquet",
        arima_fans="results/{study}/work/revenue/arima_fans.parquet",
        record="results/{study}/work/revenue/record.json",
    log:
        "results/{study}/logs/revenue.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=30,
    params:
        python=sys.executable,
        settings=pipeline.keys("forecast", "bond"),
    shell:
        "{params.python:q} -P -m creditlab.stage revenue/one_year.py"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"


rule safe_volumes:
    """The bond that each region can carry, by method."""
    input:
        tracked("safe_volumes"),
        entities=rules.ingest.output.entities,
        revenue=rules.ingest.output.revenue,
        issues=rules.ingest.output.issues,
        debt_service=rules.ingest.output.debt_service,
        arima_fans=rules.revenue.output.arima_fans,
    output:
        safe_volumes="results/{study}/work/safe_volumes/safe_volumes.parquet",
        volume_sensitivity="results/{study}/work/safe_volumes/volume_sensitivity.parquet",
        quality="results/{study}/work/safe_volumes/quality.parquet",
        record="results/{study}/work/safe_volumes/record.json",
    log:
        "results/{study}/logs/safe_volumes.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=30,
    params:
        python=sys.executable,
        settings=pipeline.keys("forecast", "bond", "sensitivity"),
    shell:
        "{params.python:q} -P -m creditlab.stage revenue/volumes.py"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"


rule backtest:
    """How often each method's bound was breached."""
    input:
        tracked("backtest"),
        revenue=rules.ingest.output.revenue,
        issues=rules.ingest.output.issues,
    output:
        backtest="results/{study}/work/backtest/backtest.parquet",
        backtest_summary="results/{study}/work/backtest/backtest_summary.parquet",
        record="results/{study}/work/backtest/record.json",
    log:
        "results/{study}/logs/backtest.log",
    priority: 1  # the longest job
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=120,
    params:
        python=sys.executable,
        settings=pipeline.keys("backtest", "bond", "sensitivity", "forecast"),
    shell:
        "{params.python:q} -P -m creditlab.stage revenue/backtest.py"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"
