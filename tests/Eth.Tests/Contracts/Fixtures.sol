// SPDX-License-Identifier: Apache-2.0
pragma solidity ^0.8.20;

// Small stand-ins, with the standard interfaces. To make the .hex files again, run this in this folder:
//   npx solc@0.8.37 --bin --optimize Fixtures.sol && for f in *.bin; do n=${f#Fixtures_sol_}; mv $f ${n%.bin}.hex; done

contract Token {
    string public name;
    string public constant symbol = "TOK";
    uint8 public constant decimals = 6;
    uint256 public totalSupply;
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => uint256)) public allowance;

    event Transfer(address indexed from, address indexed to, uint256 amount);
    event Approval(address indexed owner, address indexed spender, uint256 amount);

    error Short(uint256 has, uint256 needs);

    constructor(string memory title, uint256 supply) {
        name = title;
        balanceOf[msg.sender] = totalSupply = supply;
    }

    function approve(address spender, uint256 amount) external {
        emit Approval(msg.sender, spender, allowance[msg.sender][spender] = amount);
    }

    function transfer(address to, uint256 amount) external {
        transferFrom(msg.sender, to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) public {
        if (from != msg.sender) allowance[from][msg.sender] -= amount;
        if (balanceOf[from] < amount) revert Short(balanceOf[from], amount);
        balanceOf[from] -= amount;
        balanceOf[to] += amount;
        emit Transfer(from, to, amount);
    }
}

contract Collection {
    string public constant name = "Things";
    string public constant symbol = "THG";
    mapping(uint256 => string) public tokenURI;
    mapping(uint256 => address) public ownerOf;
    mapping(uint256 => address) public getApproved;
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => bool)) public isApprovedForAll;

    event Transfer(address indexed from, address indexed to, uint256 indexed id);
    event Approval(address indexed owner, address indexed approved, uint256 indexed id);
    event ApprovalForAll(address indexed owner, address indexed operator, bool approved);

    constructor() {
        (ownerOf[7], tokenURI[7], balanceOf[msg.sender]) = (msg.sender, "ipfs://seven", 1);
    }

    function approve(address to, uint256 id) external {
        emit Approval(msg.sender, getApproved[id] = to, id);
    }

    function setApprovalForAll(address operator, bool approved) external {
        emit ApprovalForAll(msg.sender, operator, isApprovedForAll[msg.sender][operator] = approved);
    }

    function safeTransferFrom(address from, address to, uint256 id) external {
        transferFrom(from, to, id);
    }

    function transferFrom(address from, address to, uint256 id) public {
        balanceOf[from]--;
        balanceOf[to]++;
        emit Transfer(from, ownerOf[id] = to, id);
    }
}

// It is also the token-bound account of its one parent name, "os".
contract NameTree {
    bytes32 constant PARENT = keccak256(abi.encodePacked(bytes32(0), keccak256("os")));

    struct Entry {
        address account;
        address owner;
        bytes data;
    }

    mapping(bytes32 => Entry) public get;

    event Mint(bytes32 indexed parent, bytes32 indexed child, bytes indexed labelHash, bytes label);
    event Note(bytes32 indexed parent, bytes32 indexed child, bytes indexed labelHash, bytes label, bytes data);
    event Fact(bytes32 indexed parent, bytes32 indexed child, bytes indexed labelHash, bytes label, bytes data);

    function token() external view returns (uint256, address, uint256) {
        return (block.chainid, address(this), uint256(PARENT));
    }

    function execute(address to, uint256 value, bytes calldata data, uint8 operation) external {
        (bool ok,) = to.call(data);
        require(ok && value == 0 && operation == 0);
    }

    function mint(address owner, bytes calldata label, bytes calldata, address implementation) external {
        emit Mint(PARENT, put(label, Entry(implementation, owner, "")), label, label);
    }

    function note(bytes calldata label, bytes calldata data) external {
        emit Note(PARENT, put(label, Entry(address(0), address(0), data)), label, label, data);
    }

    function fact(bytes calldata label, bytes calldata data) external {
        emit Fact(PARENT, put(label, Entry(address(0), address(0), data)), label, label, data);
    }

    function put(bytes calldata label, Entry memory entry) private returns (bytes32 hash) {
        require(msg.sender == address(this));
        get[hash = keccak256(abi.encodePacked(PARENT, keccak256(label)))] = entry;
    }
}
