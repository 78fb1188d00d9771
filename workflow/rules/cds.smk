# The scripts are in src/creditlab/_studies/.


rule cds:
    """Quotes become hazard curves, survival and contract values."""
    input:
        tracked("cds"),
        quotes=rules.ingest.output.quotes,
        discount_points=rules.ingest.output.discount_points,
    output:
        curves="results/{study}/work/cds/curves.parquet",
        record="results/{study}/work/cds/record.json",
    log:
        "results/{study}/logs/cds.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(bytes_per_cell=100),
        runtime=30,
    params:
        python=sys.executable,
        settings=pipeline.keys("quotes", "discount", "model", "conventions", "coupon"),
    shell:
        "{params.python:q} -P -m creditlab.stage cds/curves.py"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"


rule pricing:
    """Curves from bonds, loans, equity and peers, and the value and risk of positions."""
    input:
        tracked("pricing"),
        linked_kmv,
        proxy_inputs,
        entities=rules.ingest.output.entities,
        quotes=rules.ingest.output.quotes,
        bonds=rules.ingest.output.bonds,
        loans=rules.ingest.output.loans,
        trades=rules.ingest.output.trades,
        discount_points=rules.ingest.output.discount_points,
    output:
        implied_curves="results/{study}/work/pricing/implied_curves.parquet",
        positions="results/{study}/work/pricing/positions.parquet",
        cs01_by_tenor="results/{study}/work/pricing/cs01_by_tenor.parquet",
        proxy_spreads="results/{study}/work/pricing/proxy_spreads.parquet",
        proxy_tests="results/{study}/work/pricing/proxy_tests.parquet",
        proxy_scores="results/{study}/work/pricing/proxy_scores.parquet",
        quality="results/{study}/work/pricing/quality.parquet",
        record="results/{study}/work/pricing/record.json",
    log:
        "results/{study}/logs/pricing.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(bytes_per_cell=100),
        runtime=60,
    params:
        python=sys.executable,
        settings=pipeline.keys(
            "quotes",
            "discount",
            "model",
            "conventions",
            "coupon",
            "recovery_band",
            "valuation_date",
            "stale_after_days",
            "proxy",
            "recovery",
            "entities",
        ),
    shell:
        "{params.python:q} -P -m creditlab.stage cds/pricing.py"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"
