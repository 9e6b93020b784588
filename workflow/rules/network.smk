rule reduce_network:
    """Routes, distinct corridors, critical sections and the reduced network."""
    localrule: study.is_small("network")
    input:
        order=ancient(study.order("network-{batch}")),
        after=study.after("network"),
    output:
        receipt=study.receipt("network-{batch}"),
    log:
        study.log("network-{batch}"),
    threads: study.threads("network")
    resources:
        mem_mb=study.needs("network", "mem_mb"),
        runtime=study.needs("network", "runtime"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("batch")
