rule ingest_network:
    """Read, edit and check the tables."""
    localrule: study.is_small("ingest")
    input:
        order=ancient(study.order("ingest-{batch}")),
    output:
        receipt=study.receipt("ingest-{batch}"),
    log:
        study.log("ingest-{batch}"),
    threads: study.threads("ingest")
    resources:
        mem_mb=study.needs("ingest", "mem_mb"),
        runtime=study.needs("ingest", "runtime"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("batch")
