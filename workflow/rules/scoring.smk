# The scripts are in src/creditlab/_studies/.


rule scoring:
    """Altman's Z, and the linear, logit and hazard models in and out of sample."""
    input:
        tracked("scoring"),
        linked_kmv,
        entities=rules.ingest.output.entities,
        borrowers=rules.ingest.output.borrowers,
        predictors=rules.ingest.output.predictors,
    output:
        scores="results/{study}/work/scoring/scores.parquet",
        performance="results/{study}/work/scoring/performance.parquet",
        coefficients="results/{study}/work/scoring/coefficients.parquet",
        calibration="results/{study}/work/scoring/calibration.parquet",
        ranking="results/{study}/work/scoring/ranking.parquet",
        ranking_by_period="results/{study}/work/scoring/ranking_by_period.parquet",
        test_periods="results/{study}/work/scoring/test_periods.parquet",
        clipping="results/{study}/work/scoring/clipping.parquet",
        quality="results/{study}/work/scoring/quality.parquet",
        record="results/{study}/work/scoring/record.json",
    log:
        "results/{study}/logs/scoring.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(bytes_per_cell=250),
        runtime=30,
    params:
        python=sys.executable,
        settings=pipeline.keys(
            "validation", "missing", "clip", "models", "hazard_age", "reporting_lag_days"
        ),
    shell:
        "{params.python:q} -P -m creditlab.stage scoring/scores.py"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"
