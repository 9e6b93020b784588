rule find_capacity:
    """Theoretical, absolute and actual capacity."""
    input:
        order=ancient(study.order("capacity-{batch}")),
        after=study.after("capacity"),
    output:
        receipt=study.receipt("capacity-{batch}"),
    log:
        study.log("capacity-{batch}"),
    threads: study.threads("capacity")
    resources:
        mem_mb=study.needs("capacity", "mem_mb"),
        runtime=study.needs("capacity", "runtime"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("batch")
