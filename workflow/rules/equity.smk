# The scripts are in src/creditlab/_studies/.


rule volatility:
    """Prices become equity volatility, for one shard of firms."""
    input:
        tracked("volatility"),
        entities=rules.ingest.output.entities,
        prices=rules.ingest.output.prices,
        splits=rules.ingest.output.splits,
        balance_sheets=rules.ingest.output.balance_sheets,
    output:
        volatility="results/{study}/work/volatility/{shard}/volatility.parquet",
        record="results/{study}/work/volatility/{shard}/record.json",
    log:
        "results/{study}/logs/volatility/{shard}.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=60,
    params:
        python=sys.executable,
        settings=pipeline.keys("valuation", "volatility", "shard_size"),
    shell:
        "{params.python:q} -P -m creditlab.stage equity/volatility.py --shard {wildcards.shard}"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"


rule kmv:
    """Volatility and debt become asset value, distance to default and EDF, for one shard."""
    input:
        tracked("kmv"),
        volatility=rules.volatility.output.volatility,
        entities=rules.ingest.output.entities,
        prices=rules.ingest.output.prices,
        splits=rules.ingest.output.splits,
        balance_sheets=rules.ingest.output.balance_sheets,
        rates=rules.ingest.output.rates,
        money=rules.ingest.output.money,
    output:
        kmv="results/{study}/work/kmv/{shard}/kmv.parquet",
        sensitivity="results/{study}/work/kmv/{shard}/sensitivity.parquet",
        quality="results/{study}/work/kmv/{shard}/quality.parquet",
        record="results/{study}/work/kmv/{shard}/record.json",
    log:
        "results/{study}/logs/kmv/{shard}.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=60,
    params:
        python=sys.executable,
        settings=pipeline.keys(
            "rate", "valuation", "volatility", "kmv", "uncertainty", "shard_size"
        ),
    shell:
        "{params.python:q} -P -m creditlab.stage equity/kmv.py --shard {wildcards.shard}"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"


rule beta:
    """Prices and the market's become single-index regressions, for one shard."""
    input:
        tracked("beta"),
        entities=rules.ingest.output.entities,
        prices=rules.ingest.output.prices,
        splits=rules.ingest.output.splits,
        market=rules.ingest.output.market,
    output:
        betas="results/{study}/work/beta/{shard}/betas.parquet",
        rolling_betas="results/{study}/work/beta/{shard}/rolling_betas.parquet",
        quality="results/{study}/work/beta/{shard}/quality.parquet",
        record="results/{study}/work/beta/{shard}/record.json",
    log:
        "results/{study}/logs/beta/{shard}.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=20,
    params:
        python=sys.executable,
        settings=pipeline.keys("beta", "shard_size"),
    shell:
        "{params.python:q} -P -m creditlab.stage equity/beta.py --shard {wildcards.shard}"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"


rule cross_section:
    """What needs all firms at once: shrunk betas, rankings and ratings."""
    input:
        tracked("cross_section"),
        *tables_of("kmv", "beta"),
        entities=rules.ingest.output.entities,
        dd_table=rules.ingest.output.dd_table,
        ratings=rules.ingest.output.ratings,
    output:
        shrunk_betas="results/{study}/work/cross_section/shrunk_betas.parquet",
        latest="results/{study}/work/cross_section/latest.parquet",
        rank_stability="results/{study}/work/cross_section/rank_stability.parquet",
        mapped_dd="results/{study}/work/cross_section/mapped_dd.parquet",
        rated_dd="results/{study}/work/cross_section/rated_dd.parquet",
        rating_agreement="results/{study}/work/cross_section/rating_agreement.parquet",
        record="results/{study}/work/cross_section/record.json",
    log:
        "results/{study}/logs/cross_section.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=10,
    params:
        python=sys.executable,
    shell:
        "{params.python:q} -P -m creditlab.stage equity/cross_section.py"
        " --input {input:q} --output {output:q} --log {log:q}"


rule other_methods:
    """The distance to default by the other methods, to judge them on defaults, for one shard."""
    input:
        tracked("other_methods"),
        volatility=rules.volatility.output.volatility,
        entities=rules.ingest.output.entities,
        prices=rules.ingest.output.prices,
        splits=rules.ingest.output.splits,
        balance_sheets=rules.ingest.output.balance_sheets,
        rates=rules.ingest.output.rates,
        money=rules.ingest.output.money,
    output:
        dd_by_method="results/{study}/work/other_methods/{shard}/dd_by_method.parquet",
        record="results/{study}/work/other_methods/{shard}/record.json",
    log:
        "results/{study}/logs/other_methods/{shard}.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=120,
    params:
        python=sys.executable,
        settings=pipeline.keys(
            "rate", "valuation", "volatility", "kmv", "uncertainty", "shard_size"
        ),
    shell:
        "{params.python:q} -P -m creditlab.stage equity/other_methods.py --shard {wildcards.shard}"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"


rule default_prediction:
    """Distances to default meet the defaults that followed: AUC, deciles and an empirical EDF."""
    input:
        tracked("default_prediction"),
        *tables_of("kmv", "other_methods"),
        defaults=rules.ingest.output.defaults,
        entities=rules.ingest.output.entities,
    output:
        default_prediction="results/{study}/work/default_prediction/default_prediction.parquet",
        prediction_tests="results/{study}/work/default_prediction/prediction_tests.parquet",
        prediction_sample="results/{study}/work/default_prediction/prediction_sample.parquet",
        default_outcomes="results/{study}/work/default_prediction/default_outcomes.parquet",
        matched_defaults="results/{study}/work/default_prediction/matched_defaults.parquet",
        default_deciles="results/{study}/work/default_prediction/default_deciles.parquet",
        cap_curve="results/{study}/work/default_prediction/cap_curve.parquet",
        dd_before_default="results/{study}/work/default_prediction/dd_before_default.parquet",
        empirical_edf="results/{study}/work/default_prediction/empirical_edf.parquet",
        edf_calibration="results/{study}/work/default_prediction/edf_calibration.parquet",
        edf_scores="results/{study}/work/default_prediction/edf_scores.parquet",
        quality="results/{study}/work/default_prediction/quality.parquet",
        record="results/{study}/work/default_prediction/record.json",
    log:
        "results/{study}/logs/default_prediction.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=20,
    params:
        python=sys.executable,
        settings=pipeline.keys("prediction", "kmv", "uncertainty"),
    shell:
        "{params.python:q} -P -m creditlab.stage equity/default_prediction.py"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"


rule groups:
    """The distance to default of labelled sets of firms, with rank tests."""
    input:
        tracked("groups"),
        *tables_of("kmv"),
        groups=rules.ingest.output.groups,
        entities=rules.ingest.output.entities,
    output:
        grouped_dd="results/{study}/work/groups/grouped_dd.parquet",
        group_comparison="results/{study}/work/groups/group_comparison.parquet",
        group_comparison_by_year="results/{study}/work/groups/group_comparison_by_year.parquet",
        quality="results/{study}/work/groups/quality.parquet",
        record="results/{study}/work/groups/record.json",
    log:
        "results/{study}/logs/groups.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=10,
    params:
        python=sys.executable,
        settings=pipeline.keys("uncertainty"),
    shell:
        "{params.python:q} -P -m creditlab.stage equity/groups.py"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"
