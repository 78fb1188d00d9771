# Ingest's script is src/creditlab/_studies/KIND/ingest.py.


rule source:
    """Copy a pinned source from CREDITLAB_MIRROR. No rule downloads."""
    output:
        "data/sources/{file}",
    log:
        "results/.logs/source/{file}.log",
    wildcard_constraints:
        file=one_of(pipeline.sources_in_mirror_only()),
    localrule: True
    conda:
        no_environment
    resources:
        mem_mb=200,
        runtime=5,
    params:
        python=sys.executable,
    shell:
        "{params.python:q} -P -m creditlab.stage pipeline/mirror.py"
        " --output {output:q} --log {log:q}"


checkpoint ingest:
    """Read and check a study's files. A checkpoint, since it counts the firms to shard."""
    input:
        tracked("ingest"),
        pipeline.files("data_files"),
    output:
        # Every kind of study. The other kinds' tables are left without columns.
        entities="results/{study}/work/ingest/entities.parquet",
        quality="results/{study}/work/ingest/quality.parquet",
        money="results/{study}/work/ingest/money.parquet",
        entity_count="results/{study}/work/ingest/entity_count.txt",
        # equity
        prices="results/{study}/work/ingest/prices.parquet",
        splits="results/{study}/work/ingest/splits.parquet",
        market="results/{study}/work/ingest/market.parquet",
        balance_sheets="results/{study}/work/ingest/balance_sheets.parquet",
        rates="results/{study}/work/ingest/rates.parquet",
        dd_table="results/{study}/work/ingest/dd_table.parquet",
        ratings="results/{study}/work/ingest/ratings.parquet",
        defaults="results/{study}/work/ingest/defaults.parquet",
        groups="results/{study}/work/ingest/groups.parquet",
        warned="results/{study}/work/ingest/warned.parquet",
        # revenue
        revenue="results/{study}/work/ingest/revenue.parquet",
        revenue_by_period="results/{study}/work/ingest/revenue_by_period.parquet",
        gdp="results/{study}/work/ingest/gdp.parquet",
        issues="results/{study}/work/ingest/issues.parquet",
        debt_service="results/{study}/work/ingest/debt_service.parquet",
        # cds
        quotes="results/{study}/work/ingest/quotes.parquet",
        bonds="results/{study}/work/ingest/bonds.parquet",
        loans="results/{study}/work/ingest/loans.parquet",
        trades="results/{study}/work/ingest/trades.parquet",
        discount_points="results/{study}/work/ingest/discount_points.parquet",
        peers="results/{study}/work/ingest/peers.parquet",
        # scoring
        borrowers="results/{study}/work/ingest/borrowers.parquet",
        predictors="results/{study}/work/ingest/predictors.parquet",
        record="results/{study}/work/ingest/record.json",
    log:
        "results/{study}/logs/ingest.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.ingest_memory,
        runtime=30,
    params:
        python=sys.executable,
        settings=pipeline.ingest_keys,
        kind=lambda wildcards: pipeline.setting(wildcards.study, "kind"),
    shell:
        "{params.python:q} -P -m creditlab.stage {params.kind}/ingest.py"
        " --set {params.settings:q} --output {output:q} --log {log:q}"
