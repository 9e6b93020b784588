rule place_sidings:
    """Where the movable loops should go."""
    input:
        order=ancient(study.order("sidings-{batch}")),
        after=study.after("sidings"),
    output:
        receipt=study.receipt("sidings-{batch}"),
    log:
        study.log("sidings-{batch}"),
    threads: study.threads("sidings")
    resources:
        mem_mb=study.needs("sidings", "mem_mb"),
        runtime=study.needs("sidings", "runtime"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("batch")
