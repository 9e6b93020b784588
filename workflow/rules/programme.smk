rule programme_works:
    """Works over several periods."""
    input:
        order=ancient(study.order("programme-{batch}")),
        after=study.after("programme"),
    output:
        receipt=study.receipt("programme-{batch}"),
    log:
        study.log("programme-{batch}"),
    threads: study.threads("programme")
    resources:
        mem_mb=study.needs("programme", "mem_mb"),
        runtime=study.needs("programme", "runtime"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("batch")
