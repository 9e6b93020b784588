rule dispatch_problems:
    """Solve DISPLIB problems, which need no earlier stage."""
    input:
        order=ancient(study.order("dispatch-{batch}")),
    output:
        receipt=study.receipt("dispatch-{batch}"),
    log:
        study.log("dispatch-{batch}"),
    threads: study.threads("dispatch")
    resources:
        mem_mb=study.needs("dispatch", "mem_mb"),
        runtime=study.needs("dispatch", "runtime"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("batch")
