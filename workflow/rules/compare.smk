# The scripts are src/creditlab/_replication/compare.py, which calls a paper's own checks, and
# src/creditlab/_studies/truth.py.


rule compare:
    """Give each of a paper's figures a status, and each of its claims a verdict."""
    input:
        tracked("compare"),
        pipeline.files("paper_files"),
        *tables_of(*ESTIMATES),
    output:
        comparison="results/{study}/work/compare/comparison.parquet",
        claims="results/{study}/work/compare/claims.parquet",
        remarks="results/{study}/work/compare/remarks.parquet",
        paper_tables="results/{study}/work/compare/paper_tables.parquet",
        record="results/{study}/work/compare/record.json",
    log:
        "results/{study}/logs/compare.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=10,
    params:
        python=sys.executable,
        settings=pipeline.keys("analysis", "paper_files"),
    shell:
        "{params.python:q} -P -m creditlab.stage replication/compare.py"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"


rule truth:
    """Set a simulation's estimates beside its true values."""
    input:
        tracked("truth"),
        pipeline.files("truth_files"),
        *tables_of(*ESTIMATES),
    output:
        recovery_of_truth="results/{study}/work/truth/recovery_of_truth.parquet",
        record="results/{study}/work/truth/record.json",
    log:
        "results/{study}/logs/truth.log",
    conda:
        no_environment
    resources:
        mem_mb=pipeline.memory(),
        runtime=10,
    params:
        python=sys.executable,
        settings=pipeline.keys("truth", "truth_files"),
    shell:
        "{params.python:q} -P -m creditlab.stage truth.py"
        " --set {params.settings:q} --input {input:q} --output {output:q} --log {log:q}"
