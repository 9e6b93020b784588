rule tabulate_movements:
    """The movement (direction) and headway tables."""
    localrule: study.is_small("parameters")
    input:
        order=ancient(study.order("parameters-{batch}")),
        after=study.after("parameters"),
    output:
        receipt=study.receipt("parameters-{batch}"),
    log:
        study.log("parameters-{batch}"),
    threads: study.threads("parameters")
    resources:
        mem_mb=study.needs("parameters", "mem_mb"),
        runtime=study.needs("parameters", "runtime"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("batch")
